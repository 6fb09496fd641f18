// A UART with wire time, and the half-duplex transceiver behind it. rp2040js's own UART sends at
// once and never stops asking for more.
const UARTFR = 0x18;
const [BUSY, TX_FULL, TX_EMPTY] = [1 << 3, 1 << 5, 1 << 7];
const TX_INTERRUPT = 1 << 5;
const [PARITY_ON, PARITY_EVEN, TWO_STOP_BITS] = [1 << 1, 1 << 2, 1 << 3];
const FIFO_DEPTH = 32;
const FIFO_LOW = 4;
const PIECE = 4; // bytes that a shared line is told of at once

export class Rs485 {
  constructor(chip, bus, pinStates, tell) {
    Object.assign(this, { chip, bus, tell });
    this.uart = chip.uart[bus.uart.number];
    this.bitNs = 1e9 / bus.baud;
    this.fifo = [];
    this.bits = [];
    this.frame = [];
    this.arrivedAtNs = 0;
    this.sending = false;
    this.garbled = false;
    this.driving = false;
    this.nextBit = chip.clock.createAlarm(() => this.sendBit());
    chip.gpio[bus.uart.tx].setInputValue(true);
    chip.gpio[bus.uart.enable].addListener((state) =>
      this.switchDriver((state === pinStates.High) === !!bus.uart.sending_level),
    );
    this.replaceTransmitter();
  }

  replaceTransmitter() {
    const { uart, chip } = this;
    const read = uart.readUint32.bind(uart);
    uart.checkInterrupts = () =>
      chip.setInterrupt(uart.irq, !!(uart.interruptStatus & uart.interruptMask));
    uart.readUint32 = (offset) => {
      if (offset !== UARTFR) return read(offset);
      const full = this.fifo.length >= FIFO_DEPTH ? TX_FULL : 0;
      return (read(offset) & ~TX_EMPTY) | (this.fifo.length ? full : TX_EMPTY) | (this.sending ? BUSY : 0);
    };
    uart.onByte = (byte) => {
      this.fifo.push(byte);
      if (!this.sending) this.sendBit();
    };
  }

  characterBits(byte) {
    const data = [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => (byte >> bit) & 1);
    const odd = data.reduce((sum, bit) => sum ^ bit);
    const parity = { none: [], even: [odd], odd: [1 - odd] }[this.bus.parity];
    return [0, ...data, ...parity, ...Array(this.bus.stop_bits).fill(1)];
  }

  // The modules understand only the site's own line settings.
  settingsFit() {
    const format = this.uart.lineCtrlRegister;
    const parity = format & PARITY_ON ? (format & PARITY_EVEN ? "even" : "odd") : "none";
    const { baud, parity: wanted, stop_bits: stopBits } = this.bus;
    const sameRate = Math.abs(this.uart.baudRate / baud - 1) < 0.02;
    return sameRate && parity === wanted && (format & TWO_STOP_BITS ? 2 : 1) === stopBits;
  }

  sendBit() {
    this.garbled ||= !this.driving;
    if (!this.bits.length && this.fifo.length) {
      this.frame.push(this.fifo.shift());
      this.bits = this.characterBits(this.frame.at(-1));
      if (this.bus.shared && this.frame.length === PIECE) this.tellSent();
      if (this.fifo.length === FIFO_LOW) {
        this.uart.interruptStatus |= TX_INTERRUPT;
        this.uart.checkInterrupts();
      }
    }
    this.sending = this.bits.length > 0;
    if (this.sending) {
      this.nextBit.schedule(this.bitNs);
      this.chip.gpio[this.bus.uart.tx].setInputValue(!!this.bits.shift());
    } else {
      this.finishFrame();
    }
  }

  tellSent() {
    if (this.garbled || !this.settingsFit()) {
      this.complain("a request was garbled");
    } else if (this.frame.length) {
      this.tell("tx", [this.bus.uart.number, Buffer.from(this.frame).toString("hex")]);
    }
    this.frame = [];
  }

  finishFrame() {
    this.tellSent();
    this.sentAtNs = this.chip.clock.nanos;
    this.garbled = false;
  }

  switchDriver(driving) {
    const heldBits = (this.chip.clock.nanos - this.sentAtNs) / this.bitNs;
    if (this.driving && !driving && !this.sending && heldBits > 1) {
      this.complain(`the driver was held for ${heldBits.toFixed(1)} bits after a request`);
    }
    this.driving = driving;
  }

  receive(bytes) {
    const characterNs = this.characterBits(0).length * this.bitNs;
    const { clock } = this.chip;
    for (const byte of bytes) {
      this.arrivedAtNs = Math.max(this.arrivedAtNs, clock.nanos) + characterNs;
      clock.createAlarm(() => this.arrive(byte)).schedule(this.arrivedAtNs - clock.nanos);
    }
  }

  // Stations of a link may well speak at once. A module never should.
  arrive(byte) {
    if (!this.driving) this.uart.feedByte(byte);
    else if (!this.bus.shared) this.complain("a reply met the driver");
  }

  complain(detail) {
    this.tell("notes", ["rs-485", detail]);
  }
}
