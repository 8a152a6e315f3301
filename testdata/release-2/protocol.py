"""DFA with roomier frames for retries, and sensors that keep energy back for their next reading.

    ehnet run thrifty.yaml --attach protocol.py

All that the two sides can do is in ehnet.py.
"""

from dataclasses import dataclass

import ehnet

MAX_FRAMES = 10


@dataclass(frozen=True)
class Keys:
    """The protocol's keys in a scenario."""

    retry_rho: float = ehnet.key(2.0, "[0.1,100]", "Slots per sensor in every frame but the first.")
    reserve: int = ehnet.key(1, "[0,1000]", "Tries that a sensor keeps back rather than retry.")


class Sensor(ehnet.Sensor[Keys]):
    def on_query(self, radio: ehnet.Radio, query: ehnet.Query) -> None:
        reserve = query.payload
        if query.frame > 1 and radio.stored < 1 + reserve:
            radio.give_up()
            return
        radio.transmit(1 + radio.random_below(query.slots))


class Center(ehnet.Center[Keys]):
    def next_frame(self, station: ehnet.Station, last: ehnet.Frame) -> ehnet.Plan:
        estimate = station.estimate("adaptive")
        rho = 1 if last.number == 0 else self.keys.retry_rho
        return ehnet.Plan(
            slots=ehnet.frame_length(rho, estimate),
            estimate=estimate,
            final=last.number + 1 == MAX_FRAMES,
            payload=self.keys.reserve,
        )


if __name__ == "__main__":
    ehnet.serve("thrifty", Keys, Sensor, Center)
