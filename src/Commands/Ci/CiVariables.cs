using System.Globalization;

namespace Logherd.Commands.Ci;

/// <summary>Reads the kinds of value that CI systems put in their variables.</summary>
internal static class CiVariables
{
    /// <summary>The value of the first of these variables that is set.</summary>
    public static string? First(this CommandEnvironment environment, params string[] names) =>
        names.Select(environment.Variable).FirstOrDefault(value => value is not null);

    public static string? Joined(this CommandEnvironment environment, params string[] names) =>
        string.Join('-', names.Select(environment.Variable).OfType<string>()) is { Length: > 0 } joined
            ? joined
            : null;

    /// <summary>A variable that counts from 0, as a number that counts from 1.</summary>
    public static long? FromZero(this CommandEnvironment environment, string name) =>
        long.TryParse(environment.Variable(name), NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number + 1
            : null;

    /// <summary>Null for anything but a number from 1, such as Buildkite's "false".</summary>
    public static long? NumberIn(string? text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number > 0
            ? number
            : null;

    /// <summary>Some systems call a job that is not split the first of one.</summary>
    public static Shard? ShardOf(long? index, string? total) =>
        Shard.Parse($"{index}/{total}") is { Count: > 1 } shard ? shard : null;

    /// <summary>A fork's branch gets a prefix, so that its <c>main</c> is not taken for ours.</summary>
    public static string? OfFork(string? fork, string? branch) =>
        fork is null || branch is null ? branch : $"{fork}:{branch}";

    /// <summary>A tag is no branch, even if it has the name of one.</summary>
    public static string? OfTag(string? tag) => tag is null ? null : $"refs/tags/{tag}";

    public static string? BranchOf(string? reference) => WithoutPrefix(reference, "refs/heads/");

    public static string? WithoutPrefix(string? text, string prefix) =>
        text is not null && text.StartsWith(prefix, StringComparison.Ordinal) ? text[prefix.Length..] : text;
}
