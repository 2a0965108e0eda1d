using Logherd.Cli;

return await CommandLine.RunAsync(args, CommandEnvironment.OfProcess());
