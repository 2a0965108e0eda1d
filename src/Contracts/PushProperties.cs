namespace Logherd.Contracts;

internal static class PushProperties
{
    /// <summary>Always true. It marks a push that an import made of one commit.</summary>
    public const string ImportedCommit = "imported_commit";
}
