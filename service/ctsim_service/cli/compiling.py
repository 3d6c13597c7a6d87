"""`ctsim compile`."""


def compile_kernels() -> None:
    """Compile the simulators now, and not in the first job. They are kept in CTSIM_CACHE_DIR."""
    from concurrent.futures import ProcessPoolExecutor, as_completed
    from multiprocessing import get_context

    from ctsim.cores import core_count
    from ctsim.interface.warming import ALL_STEPS
    from ctsim_service.cli.display import progress_bar

    with (
        ProcessPoolExecutor(min(core_count(), len(ALL_STEPS)), get_context("spawn")) as processes,
        progress_bar() as progress,
    ):
        progress(0, len(ALL_STEPS))
        for done, step in enumerate(as_completed(map(processes.submit, ALL_STEPS)), 1):
            step.result()
            progress(done, len(ALL_STEPS))
    print("The simulators are compiled.")
