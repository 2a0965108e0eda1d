using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>
/// What runners say when they leave tests unrun. <see cref="EarlyStop"/> knows those that only show it in their counts.
/// </summary>
internal static class StopPack
{
    public static readonly PackRule[] Rules =
    [
        // pytest and pytest-xdist
        Stop(
            "stopping after |Interrupted: |KeyboardInterrupt|outcomes.Exit: ",
            @"^!+ (stopping after \d|[\w.]*(Interrupted: |KeyboardInterrupt|Exit: )).* !+$|^!+ KeyboardInterrupt !+$"),

        // Playwright, AVA and Bun
        Stop("Testing stopped early after "),
        Stop(" did not run| interrupted", @"^[1-9]\d* (did not run|interrupted)$"),
        Stop("`--fail-fast` is on. |Bailed out after ", @"is on\. .*skipped|^Bailed out after \d"),

        // nextest
        Stop(" not run due to ", @"^warning: \d+/\d+ tests? (was|were) not run").DespiteLooks(),

        // Maven's reactor summary, which is no error in a build that succeeds, and Surefire
        new PackRule(Rank.None, ". SKIPPED", @"^\[INFO\] \S.* \.+ SKIPPED$").About(Topic.Stop).DespiteLooks(),
        Stop("The forked VM terminated without properly saying goodbye", @"^(?!.*Failed to execute goal)"),

        // dotnet test, Bazel, Robot Framework and prove
        Stop("Test Run Aborted|Test session is aborting due to reaching failures"),
        Stop(" skipped.", @"^Executed \d+ out of \d+ tests?: .* (was|were) skipped\.$"),
        Stop("exit-on-failure mode is in use|Further testing stopped"),
    ];

    private static PackRule Stop(string keywords, string? pattern = null) =>
        Summary(keywords, pattern).About(Topic.Stop);
}
