/** A component may import its own styles, which Vite bundles. */
declare module '*.css';
