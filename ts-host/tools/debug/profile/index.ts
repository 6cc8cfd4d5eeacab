export { type ProfileOptions, type Profiler, startProfile } from './profiler';
export { formatProfile, type Profile, toSpeedscope } from './report';
