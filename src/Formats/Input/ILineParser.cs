namespace Logherd.Formats.Input;

/// <summary>A reader of a format that is made of lines. It does no I/O.</summary>
internal interface ILineParser
{
    /// <summary>
    /// Takes the next run of whole lines, inflated and without a leading byte-order mark. The bytes are meant as UTF-8
    /// but are not checked. A run ends with its last line's terminator (LF, CR LF or a lone CR), except perhaps at the
    /// end of the file, and a CR LF is never split between two runs. The span is valid only during the call.
    /// </summary>
    void Read(ReadOnlySpan<byte> lines);

    /// <summary>Called once, after the last line.</summary>
    ParsedLog Finish();
}
