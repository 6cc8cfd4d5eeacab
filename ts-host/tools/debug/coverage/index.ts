export { type Coverage, type FileCoverage, startCoverage } from './coverage';
export { mergeCoverage, toLcov } from './lcov';
