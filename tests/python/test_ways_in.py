"""The command, a config, Python and C++ run the same job."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from conftest import ROOT, command, read, some, write_config
import parts
import shapes
import subfield

CPP = os.environ.get("SUBFIELD_JOBS_EXAMPLE", ROOT / "build/tests/jobs_example")
OF_THE_GEOMETRY = ("/mesh", "/field", "/parameterization", "/atlas", "/quads", "/metrics/certified")
IN_PYTHON = dict(param=subfield.parameterize, unwrap=subfield.unwrap, atlas=subfield.atlas, quads=subfield.quads)


@pytest.mark.parametrize(
    "job, make_mesh, count, retry",
    [
        ("param", lambda: shapes.blob(3), None, None),
        ("param", lambda: parts.box(1, 1, 1), None, "Without it, the surface is far"),
        ("unwrap", parts.flange, None, None),
        ("atlas", parts.flange, None, None),
        ("atlas", lambda: shapes.blob(3), None, None),
        ("quads", parts.flange, 800, None),
        ("quads", parts.flange, 100_000, None),
        ("quads", lambda: shapes.globe(710, 356), 2, "the quads are"),
    ],
)
@pytest.mark.filterwarnings("ignore::subfield.ResultWarning")
def test_all_four_give_the_same_arrays(job, make_mesh, count, retry):
    mesh = make_mesh().save(Path("in.obj"), digits=9)
    counted = [str(count)] if count else []
    told = command(job, mesh, "-o", "command.h5", *[f"--quads={word}" for word in counted]).stderr
    assert retry in told if retry else "again" not in told and "Without it" not in told
    command("run", write_config({"job": {"type": job, "input": "mesh", **({"quads": count} if count else {})}}, [mesh]))
    subprocess.run([CPP, job, mesh, "cpp.h5", *counted], check=True)
    result = IN_PYTHON[job](subfield.read_mesh(mesh), *map(int, counted))

    assert result.certified
    for path in some(path for path in result.keys() if path != "/metrics/seconds"):
        for file in ("command.h5", "out/in/job.h5"):
            assert np.array_equal(result[path], read(file, path)), (path, file)
        if path.startswith(OF_THE_GEOMETRY) and path != "/quads/creases":
            assert np.array_equal(result[path], read("cpp.h5", path)), path
    assert all(line in told for line in result.warnings) and told.count("warning") == len(result.warnings)


def test_python_takes_any_parameter_of_the_stage(blob):
    assert subfield.quads(blob, 300, n=4).certified
    with pytest.raises(subfield.UsageError, match='did you mean "levels"'):
        subfield.parameterize(blob, level=2)
    assert blob.certified is None
