// What a plain `r3k run` loads. The build injects this file into each of the command's modules, which makes
// esbuild put all of it in one chunk. Node takes far longer over forty small files than over one large one.
import './run/run-firmware';
