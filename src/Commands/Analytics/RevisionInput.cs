namespace Logherd.Commands.Analytics;

/// <summary>The push that a command is about: an argument, <c>--revision</c>, or else the one being built.</summary>
internal sealed class RevisionInput
{
    private readonly Operand<string?> _argument =
        new("[REVISION]", "The push; the default is the one that CI is building, or the checkout's HEAD");

    private readonly Flag<string> _flag = new("--revision REVISION", "The same as the argument");

    public RevisionInput(ToolCommand command) => command.Add(_argument, _flag);

    /// <summary>The path of a route under the push.</summary>
    public string PathOf(ClientCall call, string route) => $"pushes/{Uri.EscapeDataString(Read(call))}/{route}";

    public string Read(ClientCall call)
    {
        var revision = (call.Get(_argument), call.Get(_flag)) switch
        {
            (not null, not null) => throw new UsageException("Give the revision once."),
            var (argument, flag) => argument ?? flag ?? call.Build.Subject,
        };
        return string.IsNullOrWhiteSpace(revision)
            ? throw new UsageException("Name the push by its revision.")
            : revision;
    }
}
