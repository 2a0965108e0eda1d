namespace Logherd.Features.Trends;

/// <summary>A row about the runs of one test under one <see cref="History.Configuration"/>.</summary>
internal interface IConfiguredTest
{
    string? Subsuite { get; }

    string? Platform { get; }

    string? Options { get; }

    string? JobName { get; }
}
