namespace Logherd.Http.Records;

/// <summary>A required parameter that is taken as it was sent, since spaces at its ends are part of it.</summary>
/// <param name="rule">What a refusal says of one that is missing, empty or repeated.</param>
internal sealed class VerbatimAttribute(string rule) : ReadsAttribute
{
    public override object Read(JsonInput field) => field.Text() ?? throw field.Invalid(rule);
}
