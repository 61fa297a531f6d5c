# Writes the source OUTPUT, which defines NAME of assets.h as the text of the FILES, one after the other.
set(text "")
foreach(file IN LISTS FILES)
  file(READ ${file} part)
  string(APPEND text "${part}\n")
endforeach()
if(text MATCHES "</[sS][cC][rR][iI][pP][tT]|<!--")
  message(FATAL_ERROR "${NAME} holds markup that would end its place in the page")
endif()
file(WRITE ${OUTPUT} "#include \"subfield/report/viewer/assets.h\"

const std::string_view subfield::${NAME} = R\"embedded(${text})embedded\";
")
