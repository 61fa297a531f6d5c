#include <iostream>
#include <string>

#include <subfield/subfield.h>

namespace {

using namespace subfield;

Record run_job(const std::string& job, const TriangleMesh& mesh, int count) {
  const Observer observer{.on_warning = [](const std::string& line) { std::cerr << "warning: " << line << '\n'; }};
  Record record;
  if (job == "param") put_map(record, param(mesh, {}, observer));
  if (job == "unwrap") put_map(record, unwrap(mesh, {}, observer));
  if (job == "atlas") put_surface_atlas(record, make_atlas(mesh, {}, observer));
  if (job == "quads") put_quad_result(record, make_quads(mesh, {.quads = count}, observer));
  return record;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 4 || argc > 5) throw Error("usage: jobs param|unwrap|atlas|quads MESH OUT [QUADS]");

  const Record record = run_job(argv[1], read_mesh(argv[2]), argc == 5 ? std::stoi(argv[4]) : QuadOptions().quads);
  export_record(record, argv[3]);
  return get_certificate(record).holds() ? 0 : 3;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
