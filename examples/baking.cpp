#include <iostream>

#include <subfield/subfield.h>

int main(int argc, char** argv) try {
  using namespace subfield;
  if (argc != 3) throw Error("usage: baking MESH OUT");

  const Record scan = import_record(argv[1]).record;
  const Record light = dressed_quads(scan, {.quads = 2000, .texture = {.size = 512}}, {.normal = true});
  export_record(light, argv[2]);
  return get_certificate(light).holds() ? 0 : 3;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
