// Puts each new recipe's card at the top of the list, without a reload.
const cards = document.querySelector('[data-news]')
const news = new EventSource(cards.dataset.news)
news.addEventListener('message', ({ data }) => cards.insertAdjacentHTML('afterbegin', data))
