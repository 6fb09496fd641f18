// rp2040js runs PIO from a JavaScript timer, with no clock divider and no delays.
// Here each state machine is stepped from the chip's own clock instead.

// Gives a function to call whenever a pin has changed.
export function clockStateMachines(chip) {
  const wakers = chip.pio.flatMap((pio) => pio.machines.map((machine) => clock(chip, pio, machine)));
  const wakeAll = () => wakers.forEach((wake) => wake());
  for (const pio of chip.pio) {
    const write = pio.writeUint32.bind(pio);
    pio.run = () => {};
    pio.writeUint32 = (offset, value) => {
      write(offset, value);
      pio.checkChangedPins();
      wakeAll();
    };
  }
  return wakeAll;
}

function clock(chip, pio, machine) {
  const periodNs = () => ((machine.clockDivInt + machine.clockDivFrac / 256) * 1e9) / chip.clkSys;
  let running = false;
  let lastRound = "";

  const alarm = chip.clock.createAlarm(() => {
    running = false;
    if (!machine.enabled || machine.waiting) return;
    if (machine.pc === machine.wrapBottom) {
      // A loop that has changed nothing will go on changing nothing, so it need not be run.
      const { x, y, inputShiftReg, outputShiftReg, txFIFO } = machine;
      const round = [x, y, inputShiftReg, outputShiftReg, txFIFO.itemCount].join();
      if (round === lastRound) return;
      lastRound = round;
    }
    const before = machine.cycles;
    running = true;
    machine.step();
    pio.checkChangedPins();
    alarm.schedule(Math.max(1, machine.cycles - before) * periodNs());
  });

  function wake() {
    lastRound = "";
    if (!running && machine.enabled && !machine.waiting) {
      running = true;
      alarm.schedule(periodNs());
    }
  }

  const checkWait = machine.checkWait.bind(machine);
  machine.checkWait = () => {
    const waited = machine.waiting;
    checkWait();
    if (waited && !machine.waiting) wake();
  };
  return wake;
}
