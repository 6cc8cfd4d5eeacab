export { type Coverage, type FileCoverage, startCoverage } from './coverage';
export { toLcov } from './lcov';
