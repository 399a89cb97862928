/** @file A camera that circles the cube, moved by mouse, touch or keyboard. */

const RADIANS_PER_PIXEL = 0.008;
/** From the centre, in sides of the cube. */
const DISTANCE = 4;

/** @type {Record<string, [right: number, down: number, zoom: number]>} */
const KEYS = {
  ArrowLeft: [-12, 0, 1],
  ArrowRight: [12, 0, 1],
  ArrowUp: [0, -12, 1],
  ArrowDown: [0, 12, 1],
  "+": [0, 0, 1.1],
  "-": [0, 0, 1 / 1.1],
};

/** @type {(value: number, least: number, most: number) => number} */
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

export class Orbit {
  /** While false, the events are left to the page. */
  enabled = false;
  #yaw = -0.5;
  #pitch = 0.35;
  #zoom = 1;
  /** @type {Map<number, PointerEvent>} */
  #pointers = new Map();
  #onMove;

  /**
   * @param {HTMLElement} surface
   * @param {() => void} onMove
   */
  constructor(surface, onMove) {
    this.#onMove = onMove;
    surface.addEventListener("pointerdown", (event) => {
      surface.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, event);
    });
    surface.addEventListener("lostpointercapture", (event) =>
      this.#pointers.delete(event.pointerId),
    );
    surface.addEventListener("pointermove", (event) => this.#drag(event));
    surface.addEventListener(
      "wheel",
      (event) => this.#move(event, 0, 0, Math.exp(-event.deltaY / 600)),
      { passive: false },
    );
    surface.addEventListener("keydown", (event) => {
      const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
      if (event.key in KEYS && !isShortcut) this.#move(event, ...KEYS[event.key]);
    });
  }

  /**
   * Where a point appears, for a cube of side 1 about the origin with z upwards.
   * @param {number[]} point
   */
  project([x, y, z]) {
    const right = x * Math.cos(this.#yaw) - y * Math.sin(this.#yaw);
    const away = x * Math.sin(this.#yaw) + y * Math.cos(this.#yaw);
    const up = z * Math.cos(this.#pitch) + away * Math.sin(this.#pitch);
    const depth = away * Math.cos(this.#pitch) - z * Math.sin(this.#pitch);
    const scale = (this.#zoom * DISTANCE) / (DISTANCE + depth);
    return { x: right * scale, y: -up * scale, depth, scale };
  }

  /** @param {PointerEvent} now */
  #drag(now) {
    const before = this.#pointers.get(now.pointerId);
    if (!before) return;
    this.#pointers.set(now.pointerId, now);
    const other = [...this.#pointers.values()].find((pointer) => pointer !== now);
    if (other) {
      const [from, to] = [before, now].map(({ x, y }) => Math.hypot(x - other.x, y - other.y) + 1);
      this.#move(now, 0, 0, to / from);
    } else {
      this.#move(now, now.x - before.x, now.y - before.y, 1);
    }
  }

  /** @type {(event: Event, right: number, down: number, zoom: number) => void} */
  #move(event, right, down, zoom) {
    if (!this.enabled) return;
    event.preventDefault();
    this.#yaw += right * RADIANS_PER_PIXEL;
    this.#pitch = clamp(this.#pitch + down * RADIANS_PER_PIXEL, -Math.PI / 2, Math.PI / 2);
    this.#zoom = clamp(this.#zoom * zoom, 0.5, 6);
    this.#onMove();
  }
}
