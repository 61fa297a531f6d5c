# Writes the source OUTPUT, which defines NAME of assets.h as the bytes of the FILES, one after the other.
set(digits "")
foreach(file IN LISTS FILES)
  file(READ ${file} part HEX)
  string(APPEND digits "${part}0a")
  file(STRINGS ${file} markup REGEX "</[sS][cC][rR][iI][pP][tT]|<!--")
  if(markup AND NAME MATCHES "^viewer")
    message(FATAL_ERROR "${file} holds markup that would end its place in the page")
  endif()
endforeach()
string(REGEX REPLACE ".." "\\\\x\\0" bytes "${digits}")
file(WRITE ${OUTPUT} "#include \"subfield/report/parts/assets.h\"
using namespace std::string_view_literals;
const std::string_view subfield::${NAME} = \"${bytes}\"sv;
")
