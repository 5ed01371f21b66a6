// The package's types are its own source, which does not compile here. This file keeps the compiler away from them.
export { default as Constrainautor } from '@kninnug/constrainautor';
