"""Both sides of a MAC protocol, for ehnet's --attach.

Subclass Sensor and Center, and call serve. The names mirror ehnet's Go packages
sensor and fusioncenter, so a protocol ports line by line. It needs Python 3.9.
"""

from __future__ import annotations

import dataclasses
import difflib
import os
import random
import re
import sys
import traceback
from collections.abc import Iterable
from operator import index
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar, get_type_hints

LINK_VERSION = 1

K = TypeVar("K")
T = TypeVar("T", int, float, bool, str)


class Query(NamedTuple):
    """The announcement of a frame. Rounds, frames and slots count from 1."""

    round: int
    frame: int
    slots: int  # over all channels
    channels: int  # side by side: with 2, slots 1 and 2 come at once
    final: bool  # no frame follows in this round
    payload: int  # 64 bits of your own, as every payload


class Feedback(NamedTuple):
    """The answer to a try. A missed ACK comes as a NACK."""

    slot: int
    acked: bool
    silent: bool  # the fusion center withheld its answer
    payload: int


class Frame(NamedTuple):
    """What the fusion center saw of a frame. Number 0 is the start of a round."""

    number: int
    slots: int
    empty: int
    successful: int
    collided: int
    packets: int


class Slot(NamedTuple):
    """What the fusion center saw of a slot, or one packet of it."""

    number: int
    outcome: str  # empty, successful or collided
    sensor: int  # 0 unless a reading was received
    payload: int


class Plan(NamedTuple):
    """A frame to announce. One of 0 slots ends the round."""

    slots: int = 0
    final: bool = False
    estimate: float = 0  # the backlog that it is sized for, for the trace
    payload: int = 0
    channels: int = 0  # to spread it over; the first alone unless set
    slot_ns: int = 0  # the scenario's unless set
    answer_at_end: bool = False
    given_up: str = ""  # why the round ends, though sensors may still wait


class Reply(NamedTuple):
    """The answer to a slot or a packet."""

    payload: int = 0
    end_frame: bool = False
    withhold: bool = False


class _Node:
    """What a sensor and the center can both do. It is valid during one call."""

    def __init__(self, link: _Link) -> None:
        self._link, self._say = link, link.pending.append
        self._draws, self._taken = "0", 0

    def random_bits(self) -> int:
        """Return 64 uniform bits. Draw only from here: Python's own would differ between runs."""
        self._taken += 1
        x = (int(self._draws, 16) + self._taken * 0x9E3779B97F4A7C15) & 0xFFFFFFFFFFFFFFFF
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & 0xFFFFFFFFFFFFFFFF
        x = (x ^ x >> 27) * 0x94D049BB133111EB & 0xFFFFFFFFFFFFFFFF
        return x ^ x >> 31

    def random_below(self, bound: int) -> int:
        """Return a uniform whole number from 0 to bound - 1."""
        if bound < 1:
            raise ValueError(f"random_below needs a positive bound, not {bound}")
        return self.random_bits() * index(bound) >> 64

    def random_fraction(self) -> float:
        """Return a uniform number strictly between 0 and 1."""
        return ((self.random_bits() >> 12) + 0.5) / 2**52

    def chance(self, probability: float) -> bool:
        return self.random_fraction() < probability

    def note(self, text: object) -> None:
        """Write a remark into the trace."""
        self._say(f"note {_one_line(text)[:1000]}\n")

    def count(self, name: str, amount: float = 1) -> None:
        """Add to a total, which is the metric custom.NAME."""
        self._say(f"count {_one_word(name)} {float(amount)!r}\n")

    def average(self, name: str, value: float) -> None:
        """Add a value to a mean, which is the metric custom.NAME."""
        self._say(f"average {_one_word(name)} {float(value)!r}\n")

    def setup(self, name: str) -> int:
        """Return sensors, channels, round_ns, slot_ns, packet_bytes or packet_ns.

        A sensor also has buffer and deadline_ns, and the center gateways and query_ns.
        """
        return int(self._link.ask(f"setup {_one_word(name)}"))

    def parameter(self, name: str) -> int:
        """Return one of the scenario's firmware_parameters."""
        return int(self._link.ask(f"parameter {_one_word(name)}"))


class Radio(_Node):
    """All that a sensor can see and do."""

    _id = _stored = _waiting = ""
    _booked = 0
    _foreseeable = False  # whether a try's fate follows from what came with the call

    @property
    def id(self) -> int:
        return int(self._id)

    @property
    def stored(self) -> float:
        """The usable energy, in tries; infinite on mains power."""
        return float(self._stored)

    @property
    def capacity(self) -> float:
        """What a full store holds, in tries."""
        return float(self._link.ask("setup capacity"))

    @property
    def waiting(self) -> int:
        """How many readings the sensor holds."""
        return int(self._waiting or self._link.ask("waiting"))

    def transmit(self, slot: int, payload: int = 0) -> bool:
        """Book a slot of this frame for the oldest reading, if the store can pay for it."""
        words = f"{index(slot):d} {_hex(payload) if payload else 0}"
        if not self._foreseeable:
            return self._link.ask(f"try {words}") == "1"
        self._say(f"transmit {words}\n")
        self._booked += 1
        return self._waiting != "0" and self._booked <= float(self._stored)

    def send(self, slot: int, payload: int = 0, *, reading: int = 0, control: bool = False,
             power_db: float = 0, size_bytes: int = 0) -> bool:
        """Transmit another reading, at another power or size, or as a control packet."""
        self._foreseeable = False
        what = -1 if control else reading
        return self._link.ask(f"send {index(slot):d} {_hex(payload)} {what:d} {float(power_db)!r} {size_bytes:d}") == "1"

    def give_up(self) -> None:
        """Abandon the reading and any booked slots."""
        self._foreseeable, self._waiting = False, ""
        self._say("give_up\n")

    def stay(self) -> None:
        """Listen for the rest of this round, even without a reading or after an ACK."""
        self._say("stay\n")

    def sleep(self, round: int, frame: int = 1) -> None:
        """Hear no query, and pay for none, before that frame of that round."""
        self._foreseeable, self._waiting = False, ""
        self._say(f"sleep {round:d} {frame:d}\n")

    def age_ns(self, reading: int = 0) -> int:
        """Return how long ago a reading was taken. The oldest is 0."""
        return int(self._link.ask(f"age {reading:d}"))

    def schedule(self) -> bytes:
        """Return what the center attached to the last query."""
        return bytes.fromhex(self._link.ask("schedule 0 65535").split()[1].strip("-"))

    def load(self, offset: int, size: int) -> bytes:
        """Read the 64 KiB that survive a brown-out. They start as 0."""
        return bytes.fromhex(self._link.ask(f"load {offset:d} {size:d}").strip("-"))

    def save(self, offset: int, data: bytes) -> None:
        self._say(f"save {offset:d} {data.hex() or '-'}\n")


class Station(_Node):
    """All that the fusion center can see and do."""

    round = 0
    _estimate = ""
    _estimator: tuple[str, float, int] | None = None

    def estimate(self, name: str = "adaptive", rho: float = 1, max_frames: int = 1000) -> float:
        """Return the backlog by one of ehnet's estimators. A run has one, which starts with a round."""
        if self._estimator not in (None, (name, rho, max_frames)):
            raise ValueError(f"a run has one estimator, and this one has begun with {self._estimator}")
        self._estimator = name, rho, max_frames
        return float(self._estimate or self._link.ask(f"estimate {_one_word(name)} {float(rho)!r} {max_frames:d}"))

    def attach(self, schedule: bytes) -> None:
        """Add bytes to the query of the frame that is being planned."""
        self._say(f"attach {schedule.hex() or '-'}\n")

    def set_beacon(self, share: float) -> None:
        """Set the share of the time in which the gateways beam power."""
        self._say(f"beacon {float(share)!r}\n")

    def left_ns(self) -> int:
        """Return the time until the round is cut."""
        return int(self._link.ask("left"))


class Sensor(Generic[K]):
    """One life of one sensor: a brown-out makes a new one.

    Keep its state in self. What is in the class or the module, all sensors would share.
    Define on_query, and of the rest only what you need: each costs time.
    """

    def __init__(self, keys: K) -> None:
        self.keys = keys

    def on_query(self, radio: Radio, query: Query) -> None:
        """A frame is announced, and the sensor holds a reading and can pay for a try."""
        raise NotImplementedError("a sensor needs on_query")

    def on_feedback(self, radio: Radio, feedback: Feedback) -> None:
        """A try was answered."""

    def remember(self, feedback: Feedback) -> None:
        """A faster on_feedback, where no radio is needed. It runs just before the sensor's next call."""

    def on_wake(self, radio: Radio, round: int, due: bool) -> bool:
        """A round begins. Return whether to take a reading; one that is due, and not taken, is lost."""
        return due


class Center(Generic[K]):
    """The fusion center, for a whole run. Define next_frame, and of the rest only what you need."""

    def __init__(self, keys: K) -> None:
        self.keys = keys

    def next_frame(self, station: Station, last: Frame) -> Plan | None:
        """A round begins, or a frame has ended. Return the next frame, or None to end the round."""
        raise NotImplementedError("a center needs next_frame")

    def on_slot(self, station: Station, slot: Slot) -> Reply | None:
        """A slot ends, even an empty one."""
        return None

    def on_packet(self, station: Station, packet: Slot) -> Reply | None:
        """A packet is decoded. The reply is for its sender alone."""
        return None


def key(default: T, allowed: str = "-", doc: str = "") -> T:
    """Declare a field of a dataclass as a key, with a range such as "[0,10]" or "(0,1]"."""
    return dataclasses.field(default=default, metadata={"allowed": allowed.replace(" ", ""), "doc": doc})


def frame_length(rho: float, estimate: float) -> int:
    """Return rho times the estimate, rounded up, and at least 1 if the estimate is above 0."""
    return max(1, -int(-(rho * estimate - 1e-6) // 1)) if estimate > 0 else 0


def serve(name: str, keys: type[K], sensor: type[Sensor[K]] | None, center: type[Center[K]] | None,
          inputs: Iterable[str] = ()) -> None:
    """Play a protocol until the run ends.

    The fields of the dataclass keys are its keys in a scenario. Inputs are the data
    files that it reads, so that a sweep sees when they change.
    """
    if _early_link is None and sys.stdin.isatty():
        sys.exit(f"ehnet runs this file: ehnet run --attach {sys.argv[0]}")
    link, own_draws = _early_link or _Link(), random.getstate()
    try:
        link.hear()
        link.pending += _greeting(name, keys, sensor, center, inputs)
        _Player(link, keys, sensor, center).play()
    except _RunOver:
        if random.getstate() != own_draws:
            print("warning: the protocol drew from Python's random, so its runs cannot be repeated or paired; "
                  "use radio.random_below and the like", file=sys.stderr)
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        sys.stdout.flush()  # ehnet ends this process as soon as it knows
        place = traceback.extract_tb(error.__traceback__)
        where = next((f" ({Path(p.filename).name}:{p.lineno})" for p in place[::-1] if p.filename != __file__), "")
        link.pending.append(f"fail {type(error).__name__}: {_one_line(error)[:800]}{where}\n")
        link.flush()
        sys.exit(1)


# The rest is the link to ehnet.


class _RunOver(BaseException):
    """Not an Exception, so that a protocol does not catch it."""


def _one_line(text: object) -> str:
    return " ".join(str(text).splitlines())


def _one_word(name: str) -> str:
    if name.split() != [name]:
        raise ValueError(f"the name {name!r} must be one word")
    return name


def _hex(payload: int) -> str:
    if not (hasattr(payload, "__index__") and 0 <= payload < 2**64):
        raise ValueError(f"a payload is a whole number from 0 to 2**64 - 1, not {payload!r}")
    return f"{payload:x}"


def _check_side(side: Any, base: type[Any]) -> None:
    if not (isinstance(side, type) and issubclass(side, base)):
        raise TypeError(f"serve needs a subclass of ehnet.{base.__name__}, not {side!r}")
    undefined = [name for name in vars(base) if name[0] != "_" and getattr(side, name) is getattr(base, name)]
    for name in dir(side):
        if not hasattr(base, name) and name[0] != "_" and callable(getattr(side, name)):
            for meant in difflib.get_close_matches(name.lower(), undefined, cutoff=0.9):
                raise TypeError(f"ehnet never calls {side.__name__}.{name}; did you mean {meant}?")


class _Link:
    """Takes over the standard streams, and leaves print and a debugger those of ehnet."""

    def __init__(self) -> None:
        self.pending: list[str] = []
        self._in, self._out = open(os.dup(0), encoding="utf-8"), open(os.dup(1), "wb")
        os.dup2(2, 1)
        sys.stdout.flush()
        sys.stdout = sys.stderr
        terminal = os.environ.pop("EHNET_STDIN", os.devnull)
        try:
            os.dup2(int(terminal) if terminal.isdigit() else os.open(terminal, os.O_RDONLY), 0)
        except OSError:  # a wrapper has closed it, or there is no console
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        sys.stdin = open(0, closefd=False)
        if sys.gettrace() or "pydevd" in sys.modules:
            self._notice("sys.settrace", ())
        sys.addaudithook(self._notice)

    def _notice(self, event: str, _: object) -> None:
        if event in ("pdb.Pdb", "sys.settrace", "builtins.input"):
            self._out.write(b"debug\n")
            self._out.flush()

    def flush(self) -> None:
        try:
            self._out.write("".join(self.pending).encode(errors="replace"))
            self._out.flush()
        except OSError:
            os._exit(1)  # ehnet has gone
        self.pending.clear()

    def hear(self) -> str:
        if self.pending:
            self.flush()
        line = self._in.readline()
        if not line:
            raise _RunOver
        return line[:-1]

    def ask(self, question: str) -> str:
        self.pending.append(question + "\n")
        return self.hear()


def _greeting(name: str, keys: Any, sensor: Any, center: Any, inputs: Iterable[str]) -> list[str]:
    def defines(side: Any, base: Any, method: str) -> bool:
        return side is not None and getattr(side, method) is not getattr(base, method)

    for side, base in (sensor, Sensor), (center, Center):
        if side is not None:
            _check_side(side, base)
    if not dataclasses.is_dataclass(keys):
        raise TypeError("the class of the keys needs @dataclass")
    calls = {
        "query": sensor, "batch": sensor, "frame": center, "wake": defines(sensor, Sensor, "on_wake"),
        "feedback": defines(sensor, Sensor, "on_feedback"), "told": defines(sensor, Sensor, "remember"),
        "slot": defines(center, Center, "on_slot"), "packet": defines(center, Center, "on_packet"),
    }
    lines = [f"link {LINK_VERSION}", f"protocol {_one_word(name)}"]
    if calls["feedback"] and calls["told"]:
        lines.append("fail define on_feedback or remember, not both")
    lines.append("handles " + " ".join(call for call, wanted in calls.items() if wanted))
    defaults, types = keys(), get_type_hints(keys)
    for f in dataclasses.fields(keys):
        kind, default = getattr(types[f.name], "__name__", "other"), str(getattr(defaults, f.name))
        if kind not in ("int", "float", "bool", "str") or default.split() != [default]:
            raise TypeError(f"the key {f.name} must be an int, float, bool or str, with a default of one word")
        default = default.lower() if kind == "bool" else default
        lines.append(f"key {f.name} {kind} {default} {f.metadata.get('allowed', '-')} {_one_line(f.metadata.get('doc', ''))}")
    lines += [f"source {path}" for path in [*_sources(), *([inputs] if isinstance(inputs, str) else inputs)]]
    return [line + "\n" for line in [*lines, "ready"]]


def _sources() -> list[Path]:
    """The modules that are not Python's own, and those that it may yet import: beside the script, or in a folder there that it names."""
    files = {Path(file) for module in list(sys.modules.values()) if (file := getattr(module, "__file__", None))}
    installed = {sys.prefix, sys.base_prefix}
    own = {f for f in files if "site-packages" not in f.parts and not any(f.is_relative_to(p + "/lib") for p in installed)}
    folder = Path(sys.path[0] or ".")
    code = " ".join(f.read_text("latin-1") for f in own if f.suffix == ".py" and f.is_file() and f.name != "ehnet.py")
    for name in set(re.findall(r"""(?:import |from |import_module\(f?["'])(\w+)""", code)):
        own.update(folder.glob(f"{name}/**/*.py"))
    own.update(folder.glob("*.py"))
    return sorted({f.resolve() for f in own if f.is_file()})


class _Player:
    """Turns ehnet's lines into calls."""

    def __init__(self, link: _Link, keys: Any, sensor: Any, center: Any) -> None:
        self.link, self.radio, self.station = link, Radio(link), Station(link)
        self.keys_type, self.sensor_type, self.center_type = keys, sensor, center
        self.keys: Any = None
        self.center: Center[Any] | None = None
        self.sensors: dict[str, Sensor[Any]] = {}
        self.told: dict[str, list[Feedback]] = {}

    def play(self) -> None:
        calls = {"boot": self.boot, "told": self.tell, "wake": self.wake, "query": self.query, "feedback": self.feedback,
                 "frame": self.frame, "slot": self.slot, "packet": self.packet}
        while True:
            words = self.link.hear().split()
            calls[words[0]](words)

    def scenario_keys(self) -> Any:
        if self.keys is None:
            types = get_type_hints(self.keys_type)
            written = {f.name: self.link.ask(f"key {f.name}") for f in dataclasses.fields(self.keys_type)}
            self.keys = self.keys_type(**{
                name: text == "true" if types[name] is bool else types[name](text)
                for name, text in written.items() if text != "-" and (text != "auto" or types[name] is str)})
        return self.keys

    def boot(self, words: list[str]) -> None:
        self.sensors.pop(words[1], None)

    def tell(self, w: list[str]) -> None:
        self.told.setdefault(w[1], []).append(Feedback(int(w[2]), w[3] == "1", w[4] == "1", int(w[5], 16)))

    def enter(self, id: str, draws: str, stored: str, waiting: str, in_query: bool = False) -> Sensor[Any]:
        radio = self.radio
        radio._id, radio._draws, radio._stored, radio._waiting = id, draws, stored, waiting
        radio._taken, radio._booked, radio._foreseeable = 0, 0, in_query
        sensor = self.sensors.get(id)
        if sensor is None:
            sensor = self.sensors[id] = self.sensor_type(self.scenario_keys())
        if id in self.told:
            for feedback in self.told.pop(id):
                sensor.remember(feedback)
        return sensor

    def wake(self, w: list[str]) -> None:
        sample = self.enter(w[3], w[4], w[5], w[6]).on_wake(self.radio, int(w[1]), w[2] == "1")
        if sample is None:
            raise TypeError("on_wake must return whether to take a reading")
        self.link.pending.append(("sample\n" if sample else "") + f"done {w[3]} {self.radio._taken}\n")

    def query(self, w: list[str]) -> None:
        query = Query(int(w[1]), int(w[2]), int(w[3]), int(w[4]), w[5] == "1", int(w[6], 16))
        radio, pending, rest = self.radio, self.link.pending, iter(w[7:])
        for id, draws, stored, waiting in zip(rest, rest, rest, rest):
            self.enter(id, draws, stored, waiting, True).on_query(radio, query)
            pending.append(f"done {id} {radio._taken}\n")
            if len(pending) > 64:  # ehnet can go on meanwhile, and sees that this is not stuck
                self.link.flush()

    def feedback(self, w: list[str]) -> None:
        feedback = Feedback(int(w[2]), w[3] == "1", w[4] == "1", int(w[5], 16))
        self.enter(w[6], w[7], w[8], w[9]).on_feedback(self.radio, feedback)
        self.link.pending.append(f"done {w[6]} {self.radio._taken}\n")

    def enter_center(self, w: list[str]) -> Center[Any]:
        self.station.round, self.station._draws, self.station._taken = int(w[1]), w[2], 0
        if self.center is None:
            self.center = self.center_type(self.scenario_keys())
        return self.center

    def frame(self, w: list[str]) -> None:
        self.station._estimate = "" if w[9] == "-" else w[9]
        p = self.enter_center(w).next_frame(self.station, Frame(*map(int, w[3:9]))) or Plan()
        if not isinstance(p, Plan):
            raise TypeError(f"next_frame must return an ehnet.Plan or None, not {p!r}")
        for name in "slots", "channels", "slot_ns":
            if not hasattr(getattr(p, name), "__index__"):
                raise TypeError(f"the {name} of a Plan must be a whole number, not {getattr(p, name)!r}")
        if p.given_up:
            self.link.pending.append(f"given_up {_one_line(p.given_up)}\n")
        self.link.pending.append(f"plan {p.slots:d} {bool(p.final):d} {float(p.estimate)!r} {_hex(p.payload)} {p.channels:d} "
                                 f"{p.slot_ns:d} {bool(p.answer_at_end):d}\ndone 0 {self.station._taken}\n")

    def slot(self, w: list[str]) -> None:
        self.reply(self.enter_center(w).on_slot(self.station, Slot(int(w[3]), w[4], int(w[5]), int(w[6], 16))))

    def packet(self, w: list[str]) -> None:
        self.reply(self.enter_center(w).on_packet(self.station, Slot(int(w[3]), "successful", int(w[4]), int(w[5], 16))))

    def reply(self, r: Reply | None) -> None:
        if isinstance(r, Reply):
            self.link.pending.append(f"reply {_hex(r.payload)} {bool(r.end_frame):d} {bool(r.withhold):d}\n")
        elif r is not None:
            raise TypeError(f"on_slot and on_packet must return an ehnet.Reply or None, not {r!r}")
        self.link.pending.append(f"done 0 {self.station._taken}\n")


# As early as can be, so that what a script prints while it loads does not enter the link.
_early_link = _Link() if "EHNET_STDIN" in os.environ else None
