#include "chain_command.h"

#include <condition_variable>
#include <mutex>
#include <thread>

#include <fmt/format.h>

#include "subfield/formats/io/file_identity.h"
#include "subfield/pipeline/progress.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {

Option weld_option() {
  return {"weld", "DISTANCE", "Close gaps between open borders up to this wide (the file's rounding); 0 closes none"};
}

Option patch_groups_option() {
  return {"patch-groups", "", "For quads in .obj: write each of their patches as a group"};
}

Option assets_option() {
  return {"assets", "FOLDER", "A further folder in which the mesh's materials and textures may lie"};
}

Chain import_chain(const Path& input, const Arguments& arguments) {
  Chain chain(input);
  if (arguments.has("assets")) {
    if (std::error_code ignored; !std::filesystem::is_directory(arguments.text("assets"), ignored))
      throw UsageError(fmt::format("--assets needs a folder, and {} is none", arguments.text("assets")));
    chain.last().set("assets", arguments.text("assets"));
  }
  if (!arguments.has("weld")) return chain;
  const double weld = arguments.real("weld", "a distance");
  if (weld < 0) throw UsageError(fmt::format("--weld must be 0 or more, not {}", arguments.text("weld")));
  chain.last().set("weld", weld);
  return chain;
}

void refuse_overwriting(const Path& input, const Path& output) {
  if (is_same_file(input, output))
    throw UsageError(fmt::format("{} is the input; write to another file", output.string()));
}

int run_chain(Chain chain, Telling telling) {
  using namespace std::chrono_literals;
  const Job& job = chain.job();
  Progress progress(1, telling != Telling::everything);
  std::mutex mutex;
  std::jthread clock([&](const std::stop_token& stop) {
    std::condition_variable_any never;
    for (std::unique_lock lock(mutex); !never.wait_for(lock, stop, 200ms, [&] { return stop.stop_requested(); });)
      progress.tick();
  });
  const JobResult result = chain.run([&](const Event& event) {
    const std::scoped_lock lock(mutex);
    if (telling == Telling::messages && event.kind == Event::Kind::note) tell(job.name + ": " + event.text);
    progress.add(job, event);
  });
  clock = {};
  progress.end_job(job, result.error);
  return progress.finish() > 0 ? exit_status::failed : status_of(result.certificate);
}

}  // namespace subfield
