import { glslOf, ROW } from './glsl.js';
import { Copies, type Draw, type Painter, type Picture } from './painter.js';

/** In the order of their texture units. */
const SAMPLERS = ['vertices', 'indices', 'faceColours', 'colourMap', 'glowMap', 'normalMap'];
const NO_WORDS = new Uint32Array(1);

/** Draws arrays from the CPU with WebGL 2. */
export class WebGlPainter implements Painter {
  readonly canvas: HTMLCanvasElement;
  readonly maxSide: number;
  readonly #gl: WebGL2RenderingContext;
  readonly #programs = new Map<string, WebGLProgram>();
  readonly #textures: Copies<WebGLTexture>;

  constructor(gl: WebGL2RenderingContext) {
    this.canvas = gl.canvas as HTMLCanvasElement;
    this.maxSide = gl.getParameter(gl.MAX_RENDERBUFFER_SIZE) as number;
    this.#gl = gl;
    this.#textures = new Copies((texture) => gl.deleteTexture(texture));
    gl.bindBufferBase(gl.UNIFORM_BUFFER, 0, gl.createBuffer());
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  }

  async paint(draws: Draw[]): Promise<void> {
    const gl = this.#gl;
    if (gl.isContextLost()) return;
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    for (const { viewport, farthest, switches, look, chunk, start, count, faceColours, maps } of draws) {
      const [left, top, width, height] = viewport;
      gl.viewport(left, this.canvas.height - top - height, width, height);
      gl.depthRange(0, farthest);
      gl.depthMask(!switches.BLENDED);
      gl.useProgram(this.#program({ ...switches, PULLED: 1 }));
      gl.bufferData(gl.UNIFORM_BUFFER, look, gl.STREAM_DRAW);
      this.#bindWords(0, chunk.vertices as Float32Array, chunk.version);
      this.#bindWords(1, chunk.indices as Uint32Array);
      this.#bindWords(2, faceColours ?? NO_WORDS);
      maps.forEach((picture, i) => picture && this.#bindPicture(3 + i, picture));
      gl.drawArrays(gl.TRIANGLES, start, count);
    }
    this.#textures.endFrame();
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.flush();
    while (fence && gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED) {
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
    gl.deleteSync(fence);
  }

  #bind(unit: number, source: object, fill: () => void, version?: number): void {
    const gl = this.#gl;
    const write = (texture = gl.createTexture()): WebGLTexture => {
      gl.bindTexture(gl.TEXTURE_2D, texture);
      fill();
      return texture;
    };
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(gl.TEXTURE_2D, this.#textures.of(source, write, version));
  }

  #bindWords(unit: number, values: Float32Array | Uint32Array, version?: number): void {
    const gl = this.#gl;
    const fill = (): void => {
      const rows = Math.ceil(values.length / ROW) || 1;
      if (rows > gl.getParameter(gl.MAX_TEXTURE_SIZE)) throw new Error('This mesh is too large to draw with WebGL.');
      const words = new Uint32Array(rows * ROW);
      words.set(new Uint32Array(values.buffer, values.byteOffset, values.length));
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.R32UI, ROW, rows, 0, gl.RED_INTEGER, gl.UNSIGNED_INT, words);
      for (const name of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
        gl.texParameteri(gl.TEXTURE_2D, name, gl.NEAREST);
    };
    this.#bind(unit, values, fill, version);
  }

  #bindPicture(unit: number, picture: Picture): void {
    const gl = this.#gl;
    this.#bind(unit, picture, () => {
      picture.forEach((image, level) => gl.texImage2D(gl.TEXTURE_2D, level, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, image));
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
    });
  }

  #program(switches: Record<string, number>): WebGLProgram {
    const key = Object.values(switches).join('');
    if (!this.#programs.has(key)) this.#programs.set(key, this.#link(glslOf(switches)));
    return this.#programs.get(key)!;
  }

  #link(sources: [string, string]): WebGLProgram {
    const gl = this.#gl;
    const program = gl.createProgram();
    const shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((stage, i) => {
      const shader = gl.createShader(stage)!;
      gl.shaderSource(shader, sources[i]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
      return shader;
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS) && !gl.isContextLost()) {
      const logs = [...shaders.map((shader) => gl.getShaderInfoLog(shader)), gl.getProgramInfoLog(program)];
      throw new Error(`WebGL refused a shader. ${logs.join(' ')}`);
    }
    gl.useProgram(program);
    SAMPLERS.forEach((name, unit) => gl.uniform1i(gl.getUniformLocation(program, name), unit));
    return program;
  }
}
