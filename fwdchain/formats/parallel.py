"""Many files to N-Triples at once. pyoxigraph holds the interpreter's lock, so each core gets
a process: `python -m fwdchain.formats.parallel`.
"""

from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue

from fwdchain.errors import FwdchainError, ResourceError
from fwdchain.formats.conversion import Converted, convert
from fwdchain.formats.files import File
from fwdchain.workers import Worker, WorkerEndedError, cores, serve

Job = tuple[File, Path]  # a file, and where to write it

BYTES_PER_WORKER = 2**21
"""Less than this is parsed in the time that a process takes to start."""


def convert_all(jobs: Sequence[Job]) -> Generator[Converted, None, None]:
    """In order. The first file that is bad raises its error."""
    sizes = sorted(file.size for file, _ in jobs)
    count = min(cores(), len(jobs), 1 + sum(sizes[:-1]) // BYTES_PER_WORKER)
    if count <= 1:
        yield from (convert(*job) for job in jobs)
        return
    workers = [Worker(__name__) for _ in range(count)]
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def delegate(job: Job) -> Converted:
        worker = idle.get()
        try:
            worker.send(job)
            reply: Converted | Exception = worker.receive()
        except WorkerEndedError as error:
            problem = f"its parser ended with status {error.status}"
            raise ResourceError(f"{job[0]}: {problem}. Check the machine's memory.") from None
        finally:
            idle.put(worker)
        if isinstance(reply, Exception):
            raise reply
        return reply

    with ThreadPoolExecutor(count) as pool:
        try:
            yield from pool.map(delegate, jobs)
        finally:
            for worker in workers:
                worker.kill()


if __name__ == "__main__":
    requests, reply = serve()
    for request in requests:
        try:
            reply(convert(*request))
        except (FwdchainError, OSError, MemoryError) as error:
            reply(error)
