using System.Buffers;
using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace Logherd.Analysis.Signatures;

/// <summary>Tells from a masked message how much it says about its cause.</summary>
internal static partial class MessageKinds
{
    // Running out of memory or time is left out on purpose: the code under test does that as often as the machine.
    private static readonly SearchValues<string> InfrastructurePhrases = SearchValues.Create(
        [
            "no space left on device",
            "not enough space on the disk",
            "disk quota exceeded",
            "runner has received a shutdown signal",
            "lost communication with the server",
            "we stopped hearing from agent",
            "job failed (system failure)",
            "agent went offline",
            "agent was removed",
            "hudson.remoting.ChannelClosedException",
            "connection to the other side was lost in a non-clean fashion",
            "cannot connect to the docker daemon",
            "reached your pull rate limit",
            "node was low on resource",
            "instance was preempted",
            "spot instance interruption",
            "worker-shutdown",
            "claim-expired",
            "remote device error",
            "no devices/emulators found",
        ],
        StringComparison.OrdinalIgnoreCase);

    // "Connection refused" is left out on purpose: it usually means that the server under test did not start.
    private static readonly SearchValues<string> NetworkPhrases = SearchValues.Create(
        [
            "could not resolve host",
            "unable to resolve host",
            "temporary failure in name resolution",
            "temporary failure resolving",
            "name or service not known",
            "no such host",
            "UnknownHostException",
            "EAI_AGAIN",
            "getaddrinfo ENOTFOUND",
            "ECONNRESET",
            "ETIMEDOUT",
            "network is unreachable",
            "no route to host",
            "connection reset by peer",
            "connection timed out",
            "TLS handshake timeout",
            "remote end hung up unexpectedly",
            "bad gateway",
            "service unavailable",
            "service temporarily unavailable",
            "gateway timeout",
            "gateway time-out",
            "too many requests",
            "API rate limit exceeded",
        ],
        StringComparison.OrdinalIgnoreCase);

    // A message made of these words alone names nothing in the code, however a tool arranges them.
    private static readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> EmptyWords = """
        a abort aborted aborting above actual after an and application assert assertion assertionerror
        assertionfailederror assertions be because been build but call canceled cancelled child code command completed
        core crash crashed details did due dumped during elifecycle equal err error errors exceeded exception execution
        exit exited exiting expected fail failed failing failure failures false fatal fault finished following for found
        got has have in is job killed last log make minidump more most ms n nil no non none not npm null occurred of ok
        one operation or out output pass previous process received recent result return returned run running script
        seconds see segmentation should sigabrt sigkill signal sigsegv sigterm status step stopped subprocess task
        taskcluster temp terminated test tests the there time timed timeout timeouterror to traceback true undefined
        unexpected unknown unsuccessful value was were with without zero
        """
        .Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries)
        .ToFrozenSet(StringComparer.OrdinalIgnoreCase)
        .GetAlternateLookup<ReadOnlySpan<char>>();

    public static SignatureKind Classify(string masked)
    {
        // A test of error handling quotes such phrases when it fails.
        if (masked.AsSpan().ContainsAny(InfrastructurePhrases) && !Assertion().IsMatch(masked))
        {
            return SignatureKind.Infrastructure;
        }

        if (masked.AsSpan().ContainsAny(NetworkPhrases) && !Assertion().IsMatch(masked))
        {
            return SignatureKind.Network;
        }

        return HasOnlyEmptyWords(masked) || CommandFailed().IsMatch(masked)
            ? SignatureKind.Generic
            : SignatureKind.Specific;
    }

    private static bool HasOnlyEmptyWords(ReadOnlySpan<char> masked)
    {
        foreach (var word in Word().EnumerateMatches(masked))
        {
            if (!EmptyWords.Contains(masked.Slice(word.Index, word.Length)))
            {
                return false;
            }
        }

        return true;
    }

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\b(?:assert|expect)", RegexOptions.IgnoreCase)]
    private static partial Regex Assertion();

    // These name the command, which is the same whatever went wrong inside it.
    [GeneratedRegex(
        """
        ^\S*make(?:\.exe)?(?:\[<n>\])?:\x20\*\*\*\x20\[.*\]\x20Error\x20<n>$
        | ^error:\x20could\x20not\x20compile\x20`
        | ^(?:\S+:\x20)?(?:The\x20)?(?:command|process)\x20.*\x20
          (?:exited|failed|returned)\x20[a-z\x20:-]*<n>[a-z\x20.]*$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase)]
    private static partial Regex CommandFailed();
}
