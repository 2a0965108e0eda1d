using System.Reflection;
using Xunit.Sdk;
using Xunit.v3;

namespace Logherd.Server.Tests;

public enum Size
{
    /// <summary>SQLite and files.</summary>
    Embedded,

    /// <summary>PostgreSQL and S3. Skipped unless scripts/test has started them.</summary>
    Scaled,
}

/// <summary>Runs a theory once on each <see cref="Size"/>. The quick lane leaves out the scaled one.</summary>
public sealed class BothSizesAttribute : DataAttribute
{
    public override ValueTask<IReadOnlyCollection<ITheoryDataRow>> GetData(
        MethodInfo testMethod,
        DisposalTracker disposalTracker) =>
        new([new TheoryDataRow(Size.Embedded), new TheoryDataRow(Size.Scaled).WithTrait("Speed", "Slow")]);

    public override bool SupportsDiscoveryEnumeration() => true;
}
