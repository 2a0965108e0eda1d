using Logherd.Cli;
using Logherd.Commands.Terminal;

return await CommandLine.RunAsync(args, CommandEnvironment.OfProcess());
