#include "subfield/geometry/solvers/blas.h"

#include <vector>

#include <dlfcn.h>
#include <fmt/format.h>

#include "subfield/geometry/error.h"

// NOLINTNEXTLINE(readability-identifier-naming): LAPACK's name
extern "C" void dsygvd_(const int* type, const char* job, const char* triangle, const int* n, double* a, const int* lda,
                        double* b, const int* ldb, double* values, double* work, const int* work_size, int* iwork,
                        const int* iwork_size, int* info, std::size_t job_length, std::size_t triangle_length);

namespace subfield {

std::unique_lock<std::mutex> enter_blas() {
  using Setter = void (*)(int);
  static std::mutex mutex;
  static const auto set_blas_threads = reinterpret_cast<Setter>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  std::unique_lock lock(mutex);
  if (set_blas_threads != nullptr) set_blas_threads(1);
  return lock;
}

Eigenpairs dense_eigenpairs(Eigen::MatrixXd a, Eigen::MatrixXd b) {
  const int n = static_cast<int>(a.rows());
  const int type = 1;
  const int work_size = 1 + 6 * n + 2 * n * n;
  const int iwork_size = 3 + 5 * n;
  std::vector<double> work(work_size);
  std::vector<int> iwork(iwork_size);
  Eigen::VectorXd values(n);
  int info = 0;
  const auto lock = enter_blas();
  dsygvd_(&type, "V", "L", &n, a.data(), &n, b.data(), &n, values.data(), work.data(), &work_size, iwork.data(),
          &iwork_size, &info, 1, 1);
  if (info != 0) throw SolverError(fmt::format("the dense eigensolver failed with LAPACK status {}", info));
  return {std::move(values), std::move(a)};
}

}  // namespace subfield
