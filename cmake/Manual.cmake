# Writes the man page from the command's own help, so that the two cannot differ.
cmake_policy(VERSION 3.21)

function(imrep_help_as_roff result)
  execute_process(COMMAND ${ARGN} --help OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX REPLACE "^.*\nCommands:" "\nCommands:" text "\n${text}")
  string(REPLACE "\\" "\\e" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REGEX REPLACE "\n([.'])" "\n\\\\&\\1" text "${text}")
  # An entry is a term, two or more spaces, and a text that may go on in deeply indented lines.
  string(REGEX REPLACE " *\n     +" "  " text "${text}")
  string(REGEX REPLACE "\n  ([^ \n]+( [^ \n]+)*)  +" "\n.TP\n\\\\fB\\1\\\\fR\n\\\\&" text "${text}")
  string(REGEX REPLACE "\n  +" "\n.IP \"\" 2\n" text "${text}")
  string(REGEX REPLACE "\n\n+([A-Z][^\n]*):\n" "\n.SS \\1\n" text "\n${text}")
  string(REGEX REPLACE "\n\n+" "\n.PP\n" text "${text}")
  string(REGEX REPLACE "  +" " " text "${text}")
  string(STRIP "${text}" text)
  set(${result} "${text}\n" PARENT_SCOPE)
endfunction()

function(imrep_write_manual command version path)
  imrep_help_as_roff(overview ${command})
  string(CONCAT page ".TH IMREP 1 \"\" \"imrep ${version}\"\n.nh\n.ad l\n"
         ".SH NAME\nimrep \\- continuous-time image representations from measured data\n"
         ".SH SYNOPSIS\n.B imrep\n.I COMMAND\n.RI [ ARGUMENTS ]\n"
         ".SH DESCRIPTION\nimrep turns a noisy log of a plant's inputs and outputs into a model\n"
         "w = M(d/dt) l, and puts that model to work.\n" "${overview}")
  string(REGEX MATCHALL "\\\\fB[a-z]+" names "${overview}")
  list(TRANSFORM names REPLACE "\\\\fB" "")
  foreach(name ${names})
    imrep_help_as_roff(help ${command} ${name})
    string(TOUPPER ${name} title)
    string(APPEND page ".SH IMREP ${title}\n" "${help}")
  endforeach()
  file(WRITE ${path} "${page}")
endfunction()
