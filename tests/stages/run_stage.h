#pragma once

#include "subfield/formats/check/required_parts.h"
#include "subfield/formats/content.h"
#include "subfield/stages/support/registry.h"
#include "support/checks.h"
#include "support/records.h"
#include "support/shapes.h"

namespace subfield {

/// Runs stages one at a time, with no config. Files are in the scratch folder.
class StageTest : public testing::Test {
 protected:
  Record run(const std::string& type, std::vector<Record> inputs, const std::map<std::string, Value>& parameters = {}) {
    Stage stage(type, find_type(stage_registry(), type));
    for (const auto& [name, value] : parameters) stage.set(name, value);
    stage.require_complete();
    stage.locate_files([&](const Parameter&, const std::string& text) { return scratch / text; });
    stage.check_texts();
    context = {stage.parameters, std::move(inputs), "job", scratch / "job.obj", scratch / type, true, {}, {}, {}};
    Record record = stage.type->run(context);
    record.set_text("stage_type", type);
    EXPECT_TRUE(parts_of_stage_type(type).has_value());
    EXPECT_THAT(missing_parts(record), testing::IsEmpty());
    for (const auto& [path, dataset] : record.datasets)
      EXPECT_TRUE(dataset.transient || !dataset.description.empty()) << path;
    return record;
  }

  static Record record_of(const TriangleMesh& mesh) {
    Record record;
    put_mesh(record, mesh);
    return record;
  }

  static Shape shape_of(const Record& record, const std::string& path) { return record.datasets.at(path).shape; }

  Scratch scratch;
  StageContext context;
};

}  // namespace subfield
