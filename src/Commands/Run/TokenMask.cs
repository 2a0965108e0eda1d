using System.Text;

namespace Logherd.Commands.Run;

/// <summary>
/// Keeps our own token out of one recorded stream. The command inherits it, a build that prints its environment is
/// common, and anyone may read a public project's logs.
/// </summary>
internal sealed class TokenMask(string? token)
{
    /// <summary>A shorter one is a word on somebody's own machine, and hiding it would garble their log.</summary>
    private const int MinMaskedLength = 12;

    private readonly byte[] _token = token is { Length: >= MinMaskedLength } ? Encoding.UTF8.GetBytes(token) : [];
    private byte[] _held = [];

    /// <summary>Puts stars in the token's place. An end that may be its beginning waits for the next piece.</summary>
    public ReadOnlyMemory<byte> Hide(ReadOnlyMemory<byte> piece)
    {
        if (_token.Length == 0)
        {
            return piece;
        }

        byte[] bytes = [.. _held, .. piece.Span];
        var rest = bytes.AsSpan();
        while (rest.IndexOf(_token) is >= 0 and var start)
        {
            rest.Slice(start, _token.Length).Fill((byte)'*');
            rest = rest[(start + _token.Length)..];
        }

        var passed = bytes.Length - UnfinishedLength(rest);
        _held = bytes[passed..];
        return bytes.AsMemory(0, passed);
    }

    /// <summary>What was still waiting when the stream ended.</summary>
    public ReadOnlyMemory<byte> Finish() => _held;

    private int UnfinishedLength(ReadOnlySpan<byte> bytes)
    {
        var length = Math.Min(_token.Length - 1, bytes.Length);
        while (!bytes.EndsWith(_token.AsSpan(0, length)))
        {
            length--;
        }

        return length;
    }
}
