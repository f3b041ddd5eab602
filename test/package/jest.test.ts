import { expect } from 'chai';
import { toolBin } from './support/installation.js';
import { subProjects } from './support/sub-project.js';

describe('a NestJS project that tests with Jest and ts-jest, in CommonJS', function () {
  this.timeout(600_000);
  const subProject = subProjects();

  it('uses every entry point, and the libraries that load on demand', async () => {
    const compilerOptions = {
      module: 'commonjs',
      target: 'ES2022',
      types: ['node', 'jest'],
      strict: true,
      skipLibCheck: true,
      esModuleInterop: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    };
    const jest = { transform: { '^.+\\.ts$': 'ts-jest' }, testEnvironment: 'node', cacheDirectory: '.cache' };
    const app = await subProject(
      'jest',
      { 'package.json': { jest }, 'tsconfig.json': { compilerOptions } },
      'jest',
    );
    for (const tool of ['ts-jest', '@types/jest', '@nestjs/common', '@nestjs/core', '@nestjs/testing'])
      app.linkTool(tool);
    app.installBeside('apache-arrow');

    const report = JSON.parse(
      await app.node([toolBin('jest', 'jest'), '--json', '--runInBand', '--no-watchman']),
    );
    expect(report).to.include({ numPassedTests: 4, numFailedTests: 0 });
  });
});
