// The ground in cross-section: soil, rock coloured by its stress, depth marks, faults and earthquakes.
(() => {
  const { COLOURS, between, clamp, mixed, scatter } = rainquake.scene;
  const COLUMNS = 40;
  const [SHADES, SLICE_PX] = [96, 4];
  const [SIGN_ROWS, SIGN_COLUMNS] = [6, 7];
  const FLASH_S = 0.7;
  const LABEL = { halo: "#ffffffd9" };
  const shades = Object.assign(document.createElement("canvas"), { width: 1, height: SHADES });

  // The mountain is scenery. Lines of equal depth follow it near the top, and flatten below.
  function landscape({ width, height }, { view, surface, surfaceReach, soil }, step) {
    const bulge = view === "tide" ? (0.035 * between(surface, step)) / surfaceReach : 0;
    const hill = (x, at, wide) => Math.exp(-(((x / width - at) / wide) ** 2));
    const ground = (x) => height * (0.37 - 0.17 * hill(x, 0.55, 0.17) - 0.05 * hill(x, 0.25, 0.1) - bulge * Math.sin((Math.PI * x) / width));
    const thickness = height * (soil === undefined ? 0.09 : 0.14 * Math.sqrt(soil));
    const rock = (x, share = 0) => (ground(x) + thickness) * (1 - share) + height * share;
    const along = (level) => Array.from({ length: COLUMNS + 1 }, (_, at) => [(at * width) / COLUMNS, level((at * width) / COLUMNS)]);
    const layer = (top, bottom) => [...along(top), ...along(bottom).reverse()];
    return { ground, thickness, rock, along, layer };
  }

  function drawField(pen, land, profile, reach) {
    const at = (share) => between(profile, share * (profile.length - 1));
    // One column of colours, stretched down from each stretch of ground, is far quicker than bands.
    const column = new ImageData(1, SHADES);
    for (let shade = 0; shade < SHADES; shade += 1) {
      const value = at((shade + 0.5) / SHADES) / reach;
      column.data.set([...mixed(COLOURS.rock, value > 0 ? COLOURS.more : COLOURS.less, (value > 0 ? 0.85 : 0.6) * clamp(Math.abs(value)) ** 0.8), 255], 4 * shade);
    }
    shades.getContext("2d").putImageData(column, 0, 0);
    pen.context.imageSmoothingEnabled = false;
    for (let x = 0; x < pen.width; x += SLICE_PX) {
      const top = Math.floor(land.rock(x + SLICE_PX / 2)) - 2;
      pen.context.drawImage(shades, x, top, SLICE_PX + 1, pen.height - top);
    }
    // Without colour, the shade gives the size, and these signs the direction.
    for (let row = 0; row < SIGN_ROWS; row += 1) {
      const share = (row + 0.5) / SIGN_ROWS;
      const arm = 0.38 * pen.em * Math.sqrt(clamp(Math.abs(at(share)) / reach));
      const centres = Array.from({ length: SIGN_COLUMNS }, (_, column) => 3.5 * pen.em + ((column + (row % 2) / 2) * (pen.width - 8 * pen.em)) / SIGN_COLUMNS).map((x) => [x, land.rock(x, share)]);
      const strokes = centres.flatMap(([x, y]) => [[[x - arm, y], [x + arm, y]], ...(at(share) > 0 ? [[[x, y - arm], [x, y + arm]]] : [])]);
      if (arm > 1.2) pen.lines(strokes, { stroke: COLOURS.paper, width: 2.4, alpha: 0.9 });
    }
  }

  function drawContours(pen, land, profile, contours) {
    const labels = [];
    for (const [level, words] of contours) {
      for (let row = 1; row < profile.length; row += 1) {
        const [above, below] = [profile[row - 1] - level, profile[row] - level];
        if (above * below >= 0) continue;
        const share = (row - 1 + above / (above - below)) / (profile.length - 1);
        const colour = level > 0 ? "#3d1f7a" : "#07584e";
        pen.line(land.along((x) => land.rock(x, share)), { stroke: colour, width: 1.6, dash: level > 0 ? [] : [7, 5], alpha: 0.75 });
        const y = clamp(land.rock(pen.width, share), 0, pen.height - 0.6 * pen.em);
        if (labels.every(([, other]) => Math.abs(other - y) > 1.1 * pen.em)) labels.push([words, y, colour]);
      }
    }
    for (const [words, y, colour] of labels) pen.text(words, pen.width - 6, y, { ...LABEL, colour, align: "right", bold: true });
  }

  function drawDepths(pen, land, { marks, bottom }) {
    for (const [km, words] of marks) {
      pen.line(land.along((x) => land.rock(x, km / bottom)), { stroke: COLOURS.ink, width: 0.5, alpha: 0.35 });
      pen.text(words, 6, land.rock(0, km / bottom), LABEL);
    }
  }

  // Patches at one depth are spread across, and those of the next depth lie between them.
  function places(pen, land, { faults: { depths }, field }) {
    const levels = [...new Set(depths)];
    const [left, right] = [4 * pen.em, pen.width - 5.6 * pen.em];
    return depths.map((km, patch) => {
      const [first, last] = [depths.indexOf(km), depths.lastIndexOf(km)];
      const shift = (levels.indexOf(km) % 2 ? 0.6 : 0.1) + 0.3 * ((0.382 * levels.indexOf(km) + 0.5 * scatter(patch + 1)) % 1);
      const x = left + ((right - left) * (patch - first + shift)) / (last - first + 1);
      return [x, land.rock(x, km / field.bottom)];
    });
  }

  // A dial is full at the very moment of a slip, which falls between two steps.
  function nearness({ nearness: all, slips, patches }, patch, step) {
    const [before, history] = [Math.floor(step), all[patch]];
    let slipped = false;
    for (let at = 0; at < slips.length && slips[at] < before + 1; at += 1) {
      if (patches[at] !== patch || slips[at] < before) continue;
      if (slips[at] > step) return history[before] + ((1 - history[before]) * (step - before)) / (slips[at] - before);
      slipped = true;
    }
    return between(history, slipped ? before + 1 : step);
  }

  // By patch: how far its last flash has faded, from 0 to 1. The opening still has none.
  function flashes({ slips, patches }, { step, stepsPerSecond, fresh }) {
    const ages = new Map();
    if (fresh) return ages;
    for (let at = 0; at < slips.length && slips[at] <= step; at += 1) {
      const age = (step - slips[at]) / (FLASH_S * stepsPerSecond);
      if (age < 1) ages.set(patches[at], age);
    }
    return ages;
  }

  function drawFaults(pen, spots, { faults, view }, moment) {
    const size = clamp(Math.min(pen.width / 75, pen.height / 42), 5, 14);
    for (const [patch, [x, y]] of spots.entries()) {
      const angle = (faults.dips[patch] * Math.PI) / 180;
      const [run, rise] = [Math.cos, Math.sin].map((wave) => (view === "pump" ? 3.4 : 2.6) * size * wave(angle));
      pen.line([[x - run, y + rise], [x + run, y - rise]], { stroke: COLOURS.ink, width: size / 3.4 });
      if (faults.nearness) pen.dial(x, y, size * 0.9, nearness(faults, patch, moment.step));
      if (view === "pump" && between(faults.nearness[patch], moment.step) >= 1) pen.star(x, y, 1.6 * size);
    }
    for (const [patch, age] of flashes(faults, moment)) {
      const [x, y] = spots[patch];
      if (!moment.calm) pen.discs([[x, y, size * (1.5 + 4 * age)]], { stroke: COLOURS.paper, width: 2.5, alpha: 1 - age });
      pen.star(x, y, size * (moment.calm ? 2 : 2.5 * Math.sqrt(1 - age)));
    }
    if (faults.followed === null) return;
    const [x, y] = spots[faults.followed];
    const lens = size * (view === "pump" ? 3.8 : 3);
    const handle = [1, 1.45].map((reach) => [x + 0.7 * reach * lens, y + 0.7 * reach * lens]);
    for (const [stroke, width] of [[COLOURS.paper, 5], [COLOURS.rate, 2.5]]) {
      pen.discs([[x, y, lens]], { stroke, width });
      pen.line(handle, { stroke, width: width + 2 });
    }
  }

  function drawMountain(pen, picture, moment) {
    const land = landscape(pen, picture, moment.step);
    const { drawSky, drawSurface } = rainquake.scene;
    const profile = picture.field.values.map((history) => between(history, moment.step));
    drawSky(pen, land, picture, moment);
    drawField(pen, land, profile, picture.field.reach);
    drawDepths(pen, land, picture.field);
    drawSurface(pen, land, picture, moment);
    drawContours(pen, land, profile, picture.field.contours);
    drawFaults(pen, places(pen, land, picture), picture, moment);
  }

  Object.assign(rainquake.scene, { LABEL, drawMountain, flashes, nearness });
})();
