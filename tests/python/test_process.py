"""Living in an interpreter: with signals, threads, forks and other libraries."""

import signal
import threading
from pathlib import Path

import numpy as np
import pytest

from conftest import run_script, start_script, write_config
import shapes
import subfield

# Its residuals never get that small, so it would take hours.
ENDLESS = """subfield.earth_movers_distance(mesh, "x > 0.9", "y > 0.5", tolerance=1e-12, iterations=10**7, levels=2)"""


def test_other_threads_run_during_a_call_and_the_interpreter_can_end_before_it():
    seen = run_script(
        f"""
        import threading, time, shapes, subfield
        mesh = subfield.Mesh(*shapes.sphere(3))
        def work():
            {ENDLESS}
        (thread := threading.Thread(target=work, daemon=True)).start()
        while thread.is_alive() and time.process_time() < 2:
            time.sleep(0.01)
        print(len(subfield.smoothest_rosy(mesh).vectors), thread.is_alive())
        """
    )
    assert seen == "1280 True\n"


def test_ctrl_c_ends_a_call_and_its_work_and_the_interpreter_lives_on():
    script = f"""
        import os, signal, threading, time, shapes, subfield
        signal.signal(signal.SIGINT, signal.default_int_handler)
        mesh = subfield.Mesh(*shapes.sphere(3))
        before = subfield.smoothest_rosy(mesh).vectors
        threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            {ENDLESS}
        except KeyboardInterrupt:
            if os.fork() == 0:  # It waits for all work.
                os._exit(0)
            print((subfield.smoothest_rosy(mesh).vectors == before).all())
        """
    assert run_script(script) == "True\n"


def test_a_time_limit_ends_a_call_and_only_that():
    script = f"""
        import shapes, subfield
        mesh = subfield.Mesh(*shapes.sphere(3))
        try:
            {ENDLESS[:-1]}, time_limit=0.2)
        except subfield.TimeLimitError as error:
            print(error, subfield.quads(mesh, 300, clean=True).sound, subfield.unwrap(mesh, time_limit=1000).valid)
        """
    assert run_script(script) == "it ran past the time limit of 0.2 s True True\n"


def test_ctrl_c_ends_a_script_in_the_usual_way():
    script = f"""
        import os, signal, threading, shapes, subfield
        signal.signal(signal.SIGINT, signal.default_int_handler)
        mesh = subfield.Mesh(*shapes.sphere(3))
        threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
        {ENDLESS}
        """
    with start_script(script) as process:
        assert process.communicate(timeout=120)[1].endswith("KeyboardInterrupt\n")
    assert process.returncode == -signal.SIGINT


def test_ctrl_c_ends_a_config_and_keeps_its_finished_stages():
    shapes.sphere(3).save(Path("a.obj"))
    stages = {
        "operators": {"type": "operators", "input": "mesh", "levels": 2},
        "endless": {"type": "emd", "input": "operators", "source": "x > 0.9", "target": "y > 0.5"},
    }
    write_config(stages)
    script = """
        import os, signal, threading, time, subfield
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def interrupt():
            while not os.path.exists("out/a/operators.h5"):
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)
        threading.Thread(target=interrupt, daemon=True).start()
        try:
            subfield.run_config("config.toml", {"endless.iterations": 10**7, "endless.tolerance": 1e-12})
        except KeyboardInterrupt:
            print(subfield.read("out/a/operators.h5").metrics["levels"], os.path.exists("out/a/endless.h5"))
        """
    assert run_script(script) == "2 False\n"


@pytest.mark.parametrize("order", ["subfield, h5py, scipy.sparse.linalg", "scipy.sparse.linalg, h5py, subfield"])
def test_it_shares_a_process_with_h5py_and_scipy(order):
    script = f"""
        import {order}
        import threading, numpy as np, shapes
        result = subfield.parameterize(subfield.Mesh(*shapes.blob(2)), levels=1)
        result.write("held.h5")
        def write_and_read():
            for _ in range(30):
                result.write("busy.h5")
                assert subfield.read("busy.h5").valid
        thread = threading.Thread(target=write_and_read)
        thread.start()
        with h5py.File("held.h5") as held:
            while thread.is_alive():
                assert held.attrs["format"] == "subfield"
            assert np.array_equal(held["parameterization/uv"], subfield.read("held.h5").uv)
        matrices = subfield.operators(result.mesh)
        values = scipy.sparse.linalg.eigsh(matrices["coarse/L_V"], 4, matrices["coarse/M_V"], sigma=-1)[0]
        print(np.allclose(values[1:], subfield.spectrum(result.mesh, 3).exact_values))
        """
    assert run_script(script) == "True\n"


def test_numpy_and_calls_on_other_threads_do_not_disturb_a_factorization():
    mesh = subfield.Mesh(*shapes.blob(5))
    expected = subfield.smoothest_rosy(mesh).vectors
    fields = []

    def design():
        fields.extend(subfield.smoothest_rosy(mesh) for _ in range(6))

    threads = [threading.Thread(target=design) for _ in range(2)]
    matrix = np.random.default_rng(0).random((64, 64))
    square = matrix @ matrix
    for thread in threads:
        thread.start()
    while any(thread.is_alive() for thread in threads):
        assert np.array_equal(matrix @ matrix, square)
    assert len(fields) == 12 and all(np.array_equal(field.vectors, expected) for field in fields)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_it_works_under_multiprocessing_after_the_parent_has_used_it(method):
    script = f"""
        import multiprocessing, threading, numpy as np, shapes, subfield
        mesh = subfield.Mesh(*shapes.blob(4))
        expected = subfield.unwrap(mesh).uv
        busy = threading.Thread(target=lambda: [subfield.unwrap(mesh) for _ in range(4)])
        busy.start()
        with multiprocessing.get_context("{method}").Pool(2, maxtasksperchild=1) as pool:
            print([np.array_equal(result.uv, expected) for result in pool.map(subfield.unwrap, [mesh] * 3)])
            try:
                pool.apply(subfield.read_mesh, ["absent.obj"])
            except subfield.InputError:
                print("refused")
        busy.join()
        """
    assert run_script(script) == "[True, True, True]\nrefused\n"


def test_a_forked_child_has_threads_again_and_they_can_be_capped():
    script = """
        import os, shapes, subfield
        mesh = subfield.Mesh(*shapes.blob(3))
        def starts_threads(limit):
            subfield.subdivide(mesh, levels=3)
            if (child := os.fork()) == 0:
                subfield.limit_threads(limit)
                subfield.subdivide(mesh, levels=4)
                os._exit(len(os.listdir("/proc/self/task")) > 1)
            return os.waitpid(child, 0)[1] != 0
        print(starts_threads(2) == (len(os.sched_getaffinity(0)) > 1), starts_threads(1))
        """
    assert run_script(script) == "True False\n"
