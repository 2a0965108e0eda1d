using System.Runtime.InteropServices;

namespace Logherd.Formats.Reports.Go;

/// <summary>Events come in runs with the same package and test, so a name is decoded only when it changes.</summary>
internal sealed class LastName(Func<ReadOnlySpan<byte>, string> decode)
{
    private readonly List<byte> _written = [];
    private string _name = "";

    public string Decode(ReadOnlySpan<byte> written)
    {
        if (!written.SequenceEqual(CollectionsMarshal.AsSpan(_written)))
        {
            _written.Clear();
            _written.AddRange(written);
            _name = decode(written);
        }

        return _name;
    }
}
