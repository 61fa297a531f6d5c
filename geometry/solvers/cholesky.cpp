#include "subfield/geometry/solvers/cholesky.h"

#include <array>
#include <cmath>
#include <cstdlib>

#include <cholmod.h>
#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/interruption.h"
#include "subfield/geometry/solvers/blas.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

/// METIS seeds and draws from the process's one `rand`. While this lives, it has a generator to itself: no other
/// ordering disturbs its numbers, and it does not disturb those of the program that called us.
class PrivateRand {
 public:
  PrivateRand() : lock_(mutex), callers_state_(initstate(1, state_.data(), state_.size())) {}
  PrivateRand(const PrivateRand&) = delete;
  PrivateRand& operator=(const PrivateRand&) = delete;
  ~PrivateRand() { setstate(callers_state_); }

 private:
  static inline std::mutex mutex;

  std::scoped_lock<std::mutex> lock_;
  alignas(int) std::array<char, 128> state_{};
  char* callers_state_;
};

/// Orders by minimum degree; and a large matrix by nested dissection too, if minimum degree fills it badly.
cholmod_factor* symbolic_factor(cholmod_sparse& matrix, cholmod_common& common) {
  constexpr std::size_t least_rows_to_dissect = 5000;
  if (matrix.nrow < least_rows_to_dissect) {
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_AMD;
    return cholmod_analyze(&matrix, &common);
  }
  // CHOLMOD's own dissection asks METIS only for separators. METIS's would take over SIGTERM while it runs.
  common.default_nesdis = 1;
  // METIS aborts if it runs out of memory. This has CHOLMOD look first whether there is twice what it should need.
  common.metis_memory = 2;
  const PrivateRand own_numbers;
  return cholmod_analyze(&matrix, &common);
}

}  // namespace

template <class Scalar>
struct BasicCholesky<Scalar>::State {
  static constexpr int xtype = std::is_same_v<Scalar, double> ? CHOLMOD_REAL : CHOLMOD_COMPLEX;

  State() {
    cholmod_start(&common);
    common.print = 0;
    common.final_ll = 1;  // LDL' would accept an indefinite matrix.
  }
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    cholmod_free_factor(&factor, &common);
    cholmod_finish(&common);
  }

  /// CHOLMOD reads our rows as columns, so it factors the transpose, which is the conjugate.
  static cholmod_sparse view_of(const Matrix& matrix) {
    if (matrix.rows() != matrix.cols() || !matrix.isCompressed())
      throw SolverError("Cholesky needs a square, compressed matrix");
    cholmod_sparse view{};
    view.nrow = view.ncol = matrix.rows();
    view.nzmax = matrix.nonZeros();
    view.p = const_cast<int*>(matrix.outerIndexPtr());
    view.i = const_cast<int*>(matrix.innerIndexPtr());
    view.x = const_cast<Scalar*>(matrix.valuePtr());
    view.stype = view.sorted = view.packed = 1;
    view.xtype = xtype;
    return view;
  }

  void check() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (common.status == CHOLMOD_TOO_LARGE) throw SolverError("the linear system is too large to factor");
    if (common.status < CHOLMOD_OK) throw SolverError(fmt::format("CHOLMOD failed with status {}", common.status));
  }

  /// Only a supernodal factor calls the BLAS.
  std::unique_lock<std::mutex> lock() const { return factor->is_super ? enter_blas() : std::unique_lock<std::mutex>(); }

  cholmod_common common{};
  cholmod_factor* factor = nullptr;
};

template <class Scalar>
BasicCholesky<Scalar>::BasicCholesky() : state_(std::make_unique<State>()) {}

template <class Scalar>
BasicCholesky<Scalar>::BasicCholesky(const Matrix& matrix) : BasicCholesky() {
  if (!factor(matrix)) throw SolverError("a linear system is singular; the mesh may have faces of nearly no area");
}

template <class Scalar>
BasicCholesky<Scalar>::BasicCholesky(BasicCholesky&&) noexcept = default;
template <class Scalar>
BasicCholesky<Scalar>& BasicCholesky<Scalar>::operator=(BasicCholesky&&) noexcept = default;
template <class Scalar>
BasicCholesky<Scalar>::~BasicCholesky() = default;

template <class Scalar>
void BasicCholesky<Scalar>::analyze(const Matrix& matrix) {
  cholmod_sparse view = State::view_of(matrix);
  if (state_->factor != nullptr || matrix.rows() == 0) return;
  state_->factor = symbolic_factor(view, state_->common);
  state_->check();
}

template <class Scalar>
bool BasicCholesky<Scalar>::factor(const Matrix& matrix) {
  // The matrix's entries stand for its assembly too.
  constexpr double steps_per_entry = 0.6;
  constexpr double steps_per_operation = 0.0012;
  if (matrix.rows() == 0) return true;
  analyze(matrix);
  spend(
      std::llround(steps_per_entry * static_cast<double>(matrix.nonZeros()) + steps_per_operation * state_->common.fl));
  if (!matrix.coeffs().allFinite()) return false;
  cholmod_sparse view = State::view_of(matrix);
  const auto lock = state_->lock();
  cholmod_factorize(&view, state_->factor, &state_->common);
  state_->check();
  return state_->common.status != CHOLMOD_NOT_POSDEF;
}

template <class Scalar>
void BasicCholesky<Scalar>::solve_in_place(Eigen::Ref<Columns> x) const {
  constexpr double steps_per_entry = 0.015;
  if (x.size() == 0) return;
  spend(std::llround(steps_per_entry * state_->common.lnz * static_cast<double>(x.cols())));
  if (state_->factor == nullptr || state_->factor->n != static_cast<std::size_t>(x.rows())) {
    throw SolverError("the right-hand side does not fit the factored matrix");
  }
  x = x.conjugate();
  cholmod_dense view{};
  view.nrow = view.d = x.rows();
  view.ncol = x.cols();
  view.nzmax = x.size();
  view.x = x.data();
  view.xtype = State::xtype;
  const auto lock = state_->lock();
  cholmod_dense* solution = cholmod_solve(CHOLMOD_A, state_->factor, &view, &state_->common);
  state_->check();
  x = Eigen::Map<const Columns>(static_cast<const Scalar*>(solution->x), x.rows(), x.cols()).conjugate();
  cholmod_free_dense(&solution, &state_->common);
}

template <class Scalar>
typename BasicCholesky<Scalar>::Vector BasicCholesky<Scalar>::solve(const Vector& rhs) const {
  Vector x = rhs;
  solve_in_place(x);
  return x;
}

template <class Scalar>
typename BasicCholesky<Scalar>::Columns BasicCholesky<Scalar>::solve_columns(Columns rhs) const {
  solve_in_place(rhs);
  return rhs;
}

template class BasicCholesky<double>;
template class BasicCholesky<std::complex<double>>;

namespace {

SparseMatrix with_identity_at(const SparseMatrix& matrix, const std::vector<int>& pinned) {
  std::vector<bool> is_pinned(matrix.rows(), false);
  for (const int i : pinned) is_pinned[i] = true;
  return sparse_rows(matrix.rows(), matrix.cols(), [&](int i, RowBuilder& row) {
    if (is_pinned[i]) return row.add(i, 1);
    for (SparseMatrix::InnerIterator entry(matrix, i); entry && entry.index() <= i; ++entry) {
      if (!is_pinned[entry.index()]) row.add(entry.index(), entry.value());
    }
  });
}

}  // namespace

PinnedCholesky::PinnedCholesky(const SparseMatrix& matrix, std::vector<int> pinned)
    : pinned_(std::move(pinned)), cholesky_(with_identity_at(matrix, pinned_)) {}

Eigen::VectorXd PinnedCholesky::solve(Eigen::VectorXd rhs) const {
  for (const int i : pinned_) rhs[i] = 0;
  return cholesky_.solve(rhs);
}

Eigen::MatrixXd PinnedCholesky::solve_columns(Eigen::MatrixXd rhs) const {
  for (const int i : pinned_) rhs.row(i).setZero();
  return cholesky_.solve_columns(std::move(rhs));
}

}  // namespace subfield
