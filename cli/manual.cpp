#include <fmt/format.h>
#include <fmt/ranges.h>

#include "command.h"
#include "subfield/formats/version.h"
#include "subfield/pipeline/usage_error.h"
#include "subfield/stages/support/registry.h"

namespace subfield {
namespace {

std::string roff(const std::string& text) {
  std::string escaped = "\\&";
  for (const char c : text) escaped += c == '-' ? "\\-" : std::string(1, c);
  return escaped;
}

std::string man_page() {
  std::string page = fmt::format(R"(.TH SUBFIELD 1 "" "subfield {}" "User Commands"
.SH NAME
subfield \- directional fields and seamless parameterizations on subdivision surfaces
.SH SYNOPSIS
.B subfield
.I COMMAND
.RI [ arguments ]
.SH DESCRIPTION
Designs an N-RoSy field on a triangle mesh, removes its curl, subdivides mesh and field together, and integrates the field
into a locally injective, rotationally seamless parameterization.
Results go to standard output; progress and messages go to standard error.
.SH COMMANDS
)",
                                 software_version());
  for (const Command& command : commands()) {
    page += fmt::format(".SS {}\n{}.\n", roff(command.synopsis()), roff(command.summary));
    for (const Option& option : command.options)
      page += fmt::format(".TP\n.B {}\n{}.\n", roff(option.spelled()), roff(option.help));
  }
  return page + R"(.SH EXIT STATUS
0 done; 1 an input or a stage failed; 2 bad usage or config; 3 the result is written, but its
certificate does not hold.
.SH EXAMPLES
.nf
subfield param bunny.obj \-o bunny_uv.obj
subfield param scan.ply \-o scan.h5 \-\-cage\-faces 4000
.fi
.SH FILES
Example configs are in share/subfield/configs and the manual is in share/doc/subfield, under the installation's prefix.
)";
}

std::string bash_completion() {
  Words names;
  std::string cases;
  for (const Command& command : commands()) {
    names.push_back(command.name);
    cases += fmt::format("    {}) options=\"--help", command.name);
    for (const Option& option : command.options) cases += " --" + option.long_name();
    cases += "\" ;;\n";
  }
  Words types;
  for (const StageType& type : stage_registry()) types.push_back(type.name);
  return fmt::format(R"(# shellcheck shell=bash
_subfield() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} options="" choices=""
  case ${{COMP_WORDS[1]}} in
{}  esac
  if ((COMP_CWORD == 1)); then
    choices="{} --help --version"
  elif [[ $word == -* ]]; then
    choices=$options
  elif [[ ${{COMP_WORDS[1]}} == stages ]]; then
    choices="{}"
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}}
complete -o default -F _subfield subfield
)",
                     cases, fmt::join(names, " "), fmt::join(types, " "));
}

int run_manual(const Arguments& arguments) {
  const std::string& kind = arguments.text("KIND");
  if (kind != "man" && kind != "bash")
    throw UsageError(fmt::format("KIND cannot be \"{}\"{}", kind, suggestion(kind, {"man", "bash"})));
  print(kind == "man" ? man_page() : bash_completion());
  return exit_status::done;
}

}  // namespace

Command manual_command() {
  return {"manual", "Print the man page (KIND is man) or the bash completion (bash)", {"KIND"}, {}, run_manual};
}

}  // namespace subfield
