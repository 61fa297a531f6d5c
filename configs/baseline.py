"""A baseline for curl reduction: the nearest curl-free field, by least squares. It may flip faces."""

import sys

import h5py
import numpy as np
import scipy.sparse
import scipy.sparse.linalg

with h5py.File(sys.argv[1]) as given:
    vectors, corners = given["field/vectors"][()], given["mesh/vertices"][()][given["mesh/faces"][()]]
    group = given["operators/curl"]
    curl = scipy.sparse.csr_matrix((group["data"], group["indices"], group["indptr"]), shape=group.attrs["shape"])

areas = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1)
scale = scipy.sparse.diags(np.repeat(areas**-0.5, vectors[0].size))
change, _, steps, *_ = scipy.sparse.linalg.lsqr(curl @ scale, curl @ vectors.ravel(), atol=1e-15, btol=1e-15)
with h5py.File(sys.argv[2], "w") as result:
    result["field/vectors"] = vectors - (scale @ change).reshape(vectors.shape)
    result["metrics/iterations"] = steps
