#include "subfield/formats/cad/reader.h"

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fstream>

#include <dlfcn.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include "subfield/formats/io/program.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

namespace subfield::cad {
namespace {

/// A file in memory, which a program that we start can open by its path.
class MemoryFile {
 public:
  MemoryFile() : descriptor_(memfd_create("subfield", MFD_CLOEXEC)) {
    if (descriptor_ < 0) throw Error(fmt::format("a reader cannot be started: {}", std::strerror(errno)));
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  std::string path() const { return fmt::format("/proc/{}/fd/{}", getpid(), descriptor_); }

 private:
  int descriptor_;
};

/// Beside the command, in `bin` beside the Python module, or on the PATH for any other program that links us.
std::vector<Path> folders_of_readers() {
  std::error_code ignored;
  Dl_info module{};
  dladdr(reinterpret_cast<void*>(&folders_of_readers), &module);
  std::vector<Path> folders{std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path(),
                            Path(module.dli_fname).parent_path() / "bin"};
  const char* search_path = std::getenv("PATH");
  for (const std::string_view folder : split(search_path != nullptr ? search_path : "", ':'))
    folders.emplace_back(folder);
  std::erase_if(folders, [](const Path& folder) { return !folder.is_absolute(); });
  return folders;
}

Path program_of(const Reader& reader) {
  for (const Path& folder : folders_of_readers()) {
    if (access((folder / reader.program).c_str(), X_OK) == 0) return folder / reader.program;
  }
  throw InputError(
      fmt::format("{} needs {}, and the program {} that is built with it is neither beside this one nor on the PATH; "
                  "install {}, and build subfield again",
                  reader.format, reader.library, reader.program, reader.package));
}

}  // namespace

Json Reader::ask(const std::string& service, const Json& request) const {
  const Path path = program_of(*this);
  const MemoryFile asked;
  const MemoryFile answered;
  std::ofstream sent(asked.path(), std::ios::binary);
  Json::to_cbor(request, sent);
  sent.close();
  try {
    run_program({path.string(), service, asked.path(), answered.path()}, {}, [](const std::string&) {});
  } catch (const Error& end) {
    throw InputError(fmt::format("{} could not read it, so it may be damaged: {}", library, end.what()));
  }
  Json answer = Json::from_cbor(read_file(answered.path()));
  if (answer.contains("error")) throw InputError(printable(utf8_or_latin1(answer["error"].get<std::string>())));
  return std::move(answer["result"]);
}

}  // namespace subfield::cad
