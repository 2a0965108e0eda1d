using System.Text.RegularExpressions;
using Logherd.Server.Settings;

namespace Logherd.Server.Tests;

public sealed partial class DeployTests
{
    [Theory]
    [InlineData("logherd.service")]
    [InlineData("Dockerfile")]
    [InlineData("compose.yaml")]
    public void EveryVariableIsASetting(string file)
    {
        var text = File.ReadAllText(Repository.PathOf($"deploy/{file}"));

        var variables = Variable().Matches(text).Select(variable => variable.Value).ToList();

        Assert.NotEmpty(variables);
        Assert.Empty(variables.Except(KnownSettings.All.Select(setting => setting.Variable)));
    }

    [GeneratedRegex("LOGHERD_[A-Z0-9_]+")]
    private static partial Regex Variable();
}
