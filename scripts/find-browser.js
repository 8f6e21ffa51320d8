import { accessSync, constants, statSync } from 'node:fs'
import path from 'node:path'

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome']
const INSTALLED = {
  darwin: [
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    '/Applications/Chromium.app/Contents/MacOS/Chromium',
  ],
  win32: [process.env.PROGRAMFILES, process.env.LOCALAPPDATA]
    .filter(Boolean)
    .map((folder) => path.join(folder, 'Google/Chrome/Application/chrome.exe')),
}

export const BROWSER_IS_REQUIRED = process.env.WAYFOLD_REQUIRE_BROWSER === '1'
export const HOW_TO_GET_A_BROWSER = 'Install Chromium or Chrome, or set CHROMIUM_PATH to its executable.'

function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK)
    return statSync(file).isFile()
  } catch {
    return false
  }
}

/** The executable of a Chromium or Chrome, or nothing. Where CHROMIUM_PATH is set, no other is taken. */
export async function findBrowser() {
  const { CHROMIUM_PATH, PATH = '' } = process.env
  if (CHROMIUM_PATH) return isExecutable(CHROMIUM_PATH) ? CHROMIUM_PATH : undefined
  const folders = PATH.split(path.delimiter).filter(Boolean)
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => path.join(folder, command)))
  const installed = [...onPath, ...(INSTALLED[process.platform] ?? [])].find(isExecutable)
  if (installed) return installed
  const { chromium } = await import('playwright-core')
  return [chromium.executablePath()].find(isExecutable)
}
