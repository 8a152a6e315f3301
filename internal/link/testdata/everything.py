"""The twin of internal/testprotocol, or with an argument that of the protocol curious in python_test.go."""

import sys
from dataclasses import dataclass

import ehnet


@dataclass
class Keys:
    pass


class Sensor(ehnet.Sensor):
    def on_wake(self, radio, round, due):
        if radio.chance(0.1):
            radio.stay()
        elif radio.chance(0.05):
            radio.sleep(round + 2)
        return due and not radio.chance(0.05)

    def on_query(self, radio, query):
        def pick(n):
            return int(radio.random_fraction() * n)

        if query.frame == 1 and radio.chance(0.3):
            radio.count("requests")
            radio.send(1 + pick(query.slots), radio.id, control=True, size_bytes=4)
        elif query.frame == 1 or radio.waiting == 0 or radio.chance(0.4):
            pass
        elif radio.chance(0.03):
            radio.give_up()
        elif radio.chance(0.2):
            radio.send(1 + pick(query.slots), reading=radio.waiting - 1, power_db=3)
        else:
            for turn in [1 + pick(2), 3 + pick(2)]:
                radio.transmit((turn - 1) * query.channels + 1 + pick(query.channels))


class Center(ehnet.Center):
    def next_frame(self, station, last):
        if last.number == 0:
            station.attach(bytes([0, station.round % 256]))
            station.set_beacon(1 / (1 + station.round % 2))
            return ehnet.Plan(4, slot_ns=2_000_000, payload=1 << 63)
        if last.number == 3:
            return None
        station.average("packets", last.packets)
        channels = station.setup("channels")
        return ehnet.Plan(4 * channels, channels=channels, final=last.number == 2)

    def on_packet(self, station, packet):
        return ehnet.Reply(packet.number, withhold=station.chance(0.1), end_frame=station.chance(0.03))


def say(node, *values):
    node.note(" ".join(str(v).lower() for v in values))


class Curious(ehnet.Sensor):
    answers = ""

    def on_query(self, radio, q):
        lives = radio.load(5, 1)[0] + (not self.answers)
        radio.save(5, bytes([lives % 256]))
        say(radio, *q, lives, self.answers, radio.schedule().hex(), radio.age_ns(), radio.setup("buffer"), radio.parameter("knob"))
        self.answers = "-"
        if radio.chance(0.2):
            radio.sleep(q.round, q.frame + 2)
        first = 1 + radio.random_below(2)
        say(radio, *[radio.transmit(slot, radio.random_bits()) for slot in range(first, q.slots, 2)])


class Told(Curious):
    def remember(self, f):
        self.answers += f"{f.slot},{f.acked},{f.silent},{f.payload};"


class Hears(Curious):
    def on_feedback(self, radio, f):
        Told.remember(self, f)
        if not f.acked and radio.chance(0.3):
            radio.give_up()
            say(radio, radio.waiting, radio.transmit(1))


class Watcher(ehnet.Center):
    def next_frame(self, station, last):
        say(station, *last, station.left_ns(), station.setup("gateways"))
        station.attach(bytes(range(last.number)))
        return ehnet.Plan(40, estimate=1.5, answer_at_end=last.number == 1) if last.number < 4 else ehnet.Plan(given_up="enough")

    def on_slot(self, station, slot):
        say(station, *slot)
        return ehnet.Reply(station.random_bits(), withhold=station.chance(0.3))


if len(sys.argv) > 1:
    ehnet.serve("curious", Keys, globals()[sys.argv[1]], Watcher)
else:
    ehnet.serve("everything", Keys, Sensor, Center)
