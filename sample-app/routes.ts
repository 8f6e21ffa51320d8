import { defineRoutes } from 'wayfold'

// Only the exceptions are written here. Every other URL comes from controllers/ and views/.
export default defineRoutes({
  middleware: ['visitor'],

  routes: {
    '/login': { name: 'login', use: { GET: 'SessionController@login', POST: 'SessionController@postLogin' } },
    '/logout': { name: 'logout', use: 'SessionController@postLogout' },

    // Links from the old site, such as /recipe.php?name=red-lentil-dal, keep working.
    '/recipe.php': [
      { when: { query: { name: true } }, redirect: '/recipes/{query.name}', status: 301 },
      { redirect: '/recipes', status: 301 },
    ],
  },

  blocks: [
    // Guards all of controllers/admin/ and views/admin/, also what is added there later.
    { prefix: '/admin', middleware: ['auth'] },

    // Serves controllers/api/ at http://api.localhost:3000/, and nowhere else.
    // wayfold-ignore missing-app-url: .env.example says what production needs.
    { subdomain: 'api', name: 'api', controllers: 'controllers/api' },
  ],
})
