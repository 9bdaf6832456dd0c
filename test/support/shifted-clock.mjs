// Loaded with --import, it makes a process's clock wrong by SHIFT_HOURS.
const shiftMs = Number(process.env.SHIFT_HOURS) * 3_600_000;
const now = Date.now;
Date.now = () => now() + shiftMs;
globalThis.Date = new Proxy(Date, {
  construct: (real, values, target) =>
    Reflect.construct(real, values.length > 0 ? values : [Date.now()], target),
});
