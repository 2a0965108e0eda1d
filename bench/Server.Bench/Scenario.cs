namespace Logherd.Server.Bench;

/// <summary>One measurement of the server. Every subclass in this assembly is offered on the command line.</summary>
internal abstract class Scenario
{
    public abstract string Name { get; }

    public static List<Scenario> All() =>
    [
        .. typeof(Scenario).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(Scenario)) && !type.IsAbstract)
            .Select(type => (Scenario)Activator.CreateInstance(type)!)
            .OrderBy(scenario => scenario.Name, StringComparer.Ordinal),
    ];

    /// <param name="size">Which back ends to use.</param>
    /// <param name="scale">1 for the amount of work that docs/design/performance.md reports.</param>
    public abstract Task RunAsync(Size size, double scale);

    protected static void Report(string what, string figure) => Console.WriteLine($"  {what,-60} {figure}");
}
