using Logherd.Cli;

return await CommandLine.RunAsync(args, Surroundings.OfProcess());
