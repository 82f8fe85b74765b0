export const COMMANDS: readonly string[] = [":help", ":quit"];

export const HELP = `Enter statements, or an expression to see its value. What you declare stays.
An unfinished input goes on in the next line.

  :help       print this
  :quit       leave; so does Ctrl-D
  Ctrl-C      stop what is running, or drop what you have typed
  Tab         complete a name or an attribute; twice to list the choices
  Up, Down    go through earlier lines
`;
