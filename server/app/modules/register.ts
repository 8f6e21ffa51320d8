// `node --import wayfold/register`: loads TypeScript as wayfold does, in a worker thread, a script or a test.
import { moduleLoader } from './loader.js'

moduleLoader().register()
