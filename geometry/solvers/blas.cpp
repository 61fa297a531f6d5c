#include "subfield/geometry/solvers/blas.h"

#include <array>
#include <vector>

#include <dlfcn.h>
#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"

// NOLINTBEGIN(readability-identifier-naming): the names of the BLAS and of LAPACK
extern "C" {
void dsygvd_(const int* type, const char* job, const char* triangle, const int* n, double* a, const int* lda, double* b,
             const int* ldb, double* values, double* work, const int* work_size, int* iwork, const int* iwork_size,
             int* info, std::size_t job_length, std::size_t triangle_length);
void dpotrf_(const char* triangle, const int* n, double* a, const int* lda, int* info, std::size_t triangle_length);
void dgemm_(const char* a_form, const char* b_form, const int* m, const int* n, const int* k, const double* alpha,
            const double* a, const int* lda, const double* b, const int* ldb, const double* beta, double* c,
            const int* ldc, std::size_t a_form_length, std::size_t b_form_length);
void dtrsm_(const char* side, const char* triangle, const char* form, const char* diagonal, const int* m, const int* n,
            const double* alpha, const double* a, const int* lda, double* b, const int* ldb, std::size_t side_length,
            std::size_t triangle_length, std::size_t form_length, std::size_t diagonal_length);
}
// NOLINTEND(readability-identifier-naming)

namespace subfield {
namespace {

constexpr std::size_t workspace_bytes = std::size_t{129} << 20;

/// OpenBLAS maps its workspace at its first use, and keeps it. This has it do so while we know that there is room,
/// as it would otherwise try again without end.
void reserve_openblas_workspace() {
  if (!can_reserve(workspace_bytes)) {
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

Eigen::MatrixXd inner_products(const Eigen::Ref<const Eigen::MatrixXd>& a, const Eigen::Ref<const Eigen::MatrixXd>& b) {
  Eigen::MatrixXd products(a.cols(), b.cols());
  const auto [m, n, k, lda, ldb] =
      std::array{static_cast<int>(a.cols()), static_cast<int>(b.cols()), static_cast<int>(a.rows()),
                 static_cast<int>(a.outerStride()), static_cast<int>(b.outerStride())};
  const double one = 1;
  const double zero = 0;
  const auto lock = enter_blas();
  dgemm_("T", "N", &m, &n, &k, &one, a.data(), &lda, b.data(), &ldb, &zero, products.data(), &m, 1, 1);
  return products;
}

bool orthonormalize(Eigen::MatrixXd& columns, Eigen::MatrixXd gram) {
  const int m = static_cast<int>(columns.rows());
  const int n = static_cast<int>(columns.cols());
  const double one = 1;
  int info = 0;
  const auto lock = enter_blas();
  dpotrf_("U", &n, gram.data(), &n, &info, 1);
  if (info != 0) return false;
  dtrsm_("R", "U", "N", "N", &m, &n, &one, gram.data(), &n, columns.data(), &m, 1, 1, 1, 1);
  return true;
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
