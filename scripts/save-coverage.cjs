// Preloaded into the processes that tests start under `npm run coverage`. Node writes no coverage when it is killed.
process.on('SIGUSR2', () => {
  process.getBuiltinModule('node:v8').takeCoverage()
  process.kill(process.pid, 'SIGKILL')
})
