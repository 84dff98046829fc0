"""Running the peers on a circuit at their best settings, and comparing their states with ours."""

import math
import sys
from pathlib import Path

import measure
from peers import PEERS, Peer, SparseState, State
from table import figure
from workloads import Circuit

# Single precision drifts by about 1e-9 a gate.
DOUBLE_TOLERANCE, SINGLE_TOLERANCE = 1e-9, 1e-2
# Of a longer circuit, a peer first gets only so many gates, since converting them takes long.
MAX_PEER_GATES, FIRST_GATES = 600_000, 200_000
# Every peer may take this long.
SHORT_SECONDS = 1.0
# A setting may take so many seconds even if another was faster, since a first run is slow.
WARM_UP = 0.1
# Trying every setting of a peer is worth the time only up to this size.
MAX_TUNED_QUBITS, MAX_TUNED_GATES = 22, 90_000


class Result:
    """A peer's time on a circuit, or a time that it is known to exceed."""

    def __init__(self, seconds: float, is_bound: bool) -> None:
        self.seconds, self.is_bound = seconds, is_bound

    def __str__(self) -> str:
        return "> " * self.is_bound + figure(1000 * self.seconds)

    def ratio(self, ours: float) -> str:
        return f"**{'> ' * self.is_bound}{figure(self.seconds / ours)}**"


def fastest(results: list[Result]) -> Result:
    return min(results, key=lambda result: result.seconds)


class Race:
    """Circuits of one family, from small to large. Large ones reuse each peer's best setting."""

    def __init__(self, folder: Path, patience: float, tunes: bool) -> None:
        self.folder, self.patience, self.tunes = folder, patience, tunes
        self.settings = {peer.name: peer.settings[0] for peer in PEERS}
        self.last_seconds = dict.fromkeys(self.settings, 0.0)

    def run(self, file: Path, circuit: Circuit, limit: float) -> list[Result]:
        """A peer is stopped at `limit`, or once it is clearly behind one of its precision."""
        state = measure.our_state(file, self.folder / "state.npy")
        results, best = {}, {True: math.inf, False: math.inf}
        for peer in sorted(PEERS, key=lambda peer: self.last_seconds[peer.name]):
            allowed = min(max(2 * SHORT_SECONDS, limit), max(SHORT_SECONDS, best[peer.is_double]))
            results[peer.name] = result = self.run_peer(peer, circuit, state, allowed)
            best[peer.is_double] = min(best[peer.is_double], result.seconds)
            self.last_seconds[peer.name] = result.seconds
        return [results[peer.name] for peer in PEERS]

    def run_peer(
        self, peer: Peer, circuit: Circuit, state: State | SparseState, limit: float
    ) -> Result:
        if len(circuit.gates) > MAX_PEER_GATES:
            return self.bound(peer, circuit, state, limit)
        is_small = len(state) <= 2**MAX_TUNED_QUBITS and len(circuit.gates) <= MAX_TUNED_GATES
        # Each wide circuit is a family of its own, so no smaller one has found its setting.
        tunes = self.tunes and (is_small or isinstance(state, dict))
        known = self.settings[peer.name]
        others = [it for it in peer.settings if it != known and tunes]
        best = Result(self.patience * limit, is_bound=True)
        for setting in [known, *others]:
            timing = measure.theirs(peer, setting, circuit, state, max(best.seconds, WARM_UP))
            if timing is None:
                continue
            require_agreement(peer.name, timing.distance, peer.is_double)
            if best.is_bound or timing.seconds < best.seconds:
                best, self.settings[peer.name] = Result(timing.seconds, is_bound=False), setting
        return best

    def bound(
        self, peer: Peer, circuit: Circuit, state: State | SparseState, limit: float
    ) -> Result:
        """Gives a peer ever more of the first gates, until it is stopped or has had them all."""
        count, limit = FIRST_GATES, self.patience * limit
        while True:
            given = circuit._replace(gates=circuit.gates[:count])
            timing = measure.theirs(peer, self.settings[peer.name], given, state, limit)
            if timing is None:
                return Result(limit, is_bound=True)
            if count >= len(circuit.gates):
                require_agreement(peer.name, timing.distance, peer.is_double)
                return Result(timing.seconds, is_bound=False)
            count *= 2


def require_agreement(name: str, distance: float, is_double: bool) -> None:
    if not distance <= (DOUBLE_TOLERANCE if is_double else SINGLE_TOLERANCE):
        sys.exit(f"{name} is {distance:.1e} from qipm's state")
