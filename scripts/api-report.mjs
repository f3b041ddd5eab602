// Compares each entry point's declarations with its report in api/. With --update, it rewrites the reports.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installTools } from './install-tools.mjs';

const { Extractor, ExtractorConfig } = installTools()('@microsoft/api-extractor');

const root = fileURLToPath(new URL('..', import.meta.url));
const manifestPath = join(root, 'package.json');
const { name, exports } = JSON.parse(readFileSync(manifestPath, 'utf8'));
const update = process.argv.includes('--update');
const scratch = mkdtempSync(join(tmpdir(), 'iotdb-orm-api-'));

function configFor(subpath, types) {
  const declarations = join(root, types);
  return ExtractorConfig.prepare({
    packageJsonFullPath: manifestPath,
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: declarations,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: { extends: './tsconfig.json', files: [declarations], include: [] },
      },
      apiReport: {
        enabled: true,
        reportFileName: subpath === '.' ? name : subpath.slice(2),
        reportFolder: join(root, 'api'),
        reportTempFolder: scratch,
        // A type that a signature uses is part of the surface, exported or not.
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });
}

try {
  for (const [subpath, { types }] of Object.entries(exports).filter(([, target]) => target.types)) {
    const { errorCount, apiReportChanged } = Extractor.invoke(configFor(subpath, types.default), {
      localBuild: update,
      printApiReportDiff: !update,
      messageCallback(message) {
        // These speak of the tool's own version, and of copying files by hand.
        message.handled = /^console-(?:preamble|compiler-version-notice|api-report-(?!diff))/.test(
          message.messageId,
        );
      },
    });
    const entry = name + subpath.slice(1);
    if (!apiReportChanged) console.log(`${entry}: as reported.`);
    else if (update) console.log(`${entry}: report updated.`);
    else console.error(`${entry} differs from its report. If that is meant, run \`npm run api:update\`.`);
    if (errorCount > 0 || (apiReportChanged && !update)) process.exitCode = 1;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
