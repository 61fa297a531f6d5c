#pragma once

#include "subfield/pipeline/job.h"

/// How much memory and work a job takes, before it has run.
namespace subfield {

/// A rough guess of its peak memory in bytes, from the size of its input and its stages.
double estimate_memory(const Job& job);

/// Per stage, a guess of its share of the job's time. They sum to 1.
std::vector<double> shares_of_work(const Job& job);

/// Throws InputError if one of the stages that have a reason to run would not fit in memory, given that the job's file
/// has this many elements.
void require_job_fits(const Job& job, const Words& reasons, double elements);

/// The same before the file is read, where its header or a sample tells how many it has.
void require_input_fits(const Job& job, const Words& reasons);

}  // namespace subfield
