#include "subfield/geometry/solvers/blas.h"

#include <vector>

#include <dlfcn.h>
#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"

// NOLINTNEXTLINE(readability-identifier-naming): LAPACK's name
extern "C" void dsygvd_(const int* type, const char* job, const char* triangle, const int* n, double* a, const int* lda,
                        double* b, const int* ldb, double* values, double* work, const int* work_size, int* iwork,
                        const int* iwork_size, int* info, std::size_t job_length, std::size_t triangle_length);

// NOLINTNEXTLINE(readability-identifier-naming): LAPACK's name
extern "C" void dpotrf_(const char* triangle, const int* n, double* a, const int* lda, int* info,
                        std::size_t triangle_length);

namespace subfield {
namespace {

constexpr std::size_t workspace_bytes = std::size_t{129} << 20;

/// OpenBLAS maps its workspace at its first use, and keeps it. This has it do so while we know that there is room.
void reserve_openblas_workspace() {
  if (!has_room_for_blas_workspace()) {
    throw MemoryError(fmt::format(
        "it ran out of memory: OpenBLAS must reserve {} of address space, which the limit of {} does not leave",
        format_bytes(workspace_bytes), format_bytes(memory_limit())));
  }
  const int order = 1;
  double matrix = 1;
  int info = 0;
  dpotrf_("L", &order, &matrix, &order, &info, 1);
}

}  // namespace

std::unique_lock<std::mutex> enter_blas() {
  using Setter = void (*)(int);
  static std::mutex mutex;
  static const auto set_blas_threads = reinterpret_cast<Setter>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  static bool has_workspace = false;
  std::unique_lock lock(mutex);
  if (set_blas_threads == nullptr) return lock;  // It is another BLAS.
  set_blas_threads(1);
  if (!has_workspace) reserve_openblas_workspace();
  has_workspace = true;
  return lock;
}

BlasThreading blas_threading() {
  const auto kind = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_parallel"));
  return kind != nullptr ? static_cast<BlasThreading>(kind()) : BlasThreading::none;
}

bool has_room_for_blas_workspace() { return can_reserve(workspace_bytes); }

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
