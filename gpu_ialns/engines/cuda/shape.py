"""The shape of a launch, from the device's own limits."""

from dataclasses import dataclass

from gpu_ialns.packing.layout import padded

WARP = 32
BLOCK_WARPS = (1, 2, 4)  # up to the launch bounds in kernels/cuda/launch.h,
THREAD_REGISTERS = {False: 128, True: 256}  # which also cap this: without further rules, and with
COMMIT_WARPS = {False: 32, True: 16}  # and this
SHARED_UNIT = 256  # bytes; the coarsest step in which any architecture allots shared memory
SHARED_SHARE = 0.75  # of the chains that a device can run


@dataclass(frozen=True)
class Limits:
    """A device's attributes. Memory is in bytes."""

    processors: int  # streaming multiprocessors
    processor_threads: int
    processor_blocks: int
    processor_registers: int
    processor_shared: int
    block_shared: int  # the most that a kernel may ask for
    reserved_shared: int  # what the driver adds to each block
    thread_registers: int = THREAD_REGISTERS[False]  # of the kernel that it runs


def resident_warps(limits: Limits, shared_bytes: int, block_warps: int) -> int:
    """How many chains one multiprocessor runs at once, if each takes so much shared memory."""
    if (asked := block_warps * shared_bytes) > limits.block_shared:
        return 0
    threads = WARP * block_warps
    allotted = padded(asked + limits.reserved_shared, SHARED_UNIT)
    return block_warps * min(
        limits.processor_blocks,
        limits.processor_threads // threads,
        limits.processor_registers // (threads * limits.thread_registers),
        limits.processor_shared // max(allotted, 1),
    )


def choose_block_warps(limits: Limits, shared_bytes: int, chains: int) -> int:
    """The size of block that keeps most chains running. Ties go to the smallest, which spreads."""
    wanted = -(-chains // limits.processors)
    return max(BLOCK_WARPS, key=lambda w: min(resident_warps(limits, shared_bytes, w), wanted))


def most_chains(limits: Limits, shared_bytes: int) -> int:
    """How many the whole device runs at once."""
    return limits.processors * max(resident_warps(limits, shared_bytes, w) for w in BLOCK_WARPS)


def fits_shared(limits: Limits, workspace_bytes: int) -> bool:
    """Shared memory is quicker than the cache, but not by enough to do with far fewer chains."""
    return most_chains(limits, workspace_bytes) >= SHARED_SHARE * most_chains(limits, 0)


def commit_warps(has_rules: bool, team_size: int) -> int:
    """No more than a team has patches, so that many small teams still commit side by side."""
    return min(COMMIT_WARPS[has_rules], team_size)
