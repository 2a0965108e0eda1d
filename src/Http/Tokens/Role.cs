namespace Logherd.Http.Tokens;

/// <summary>Each role can do all that those before it can.</summary>
internal enum Role
{
    Read,
    Write,
    Admin,
}

internal static class RoleNames
{
    public static string Name(this Role role) => role.ToString().ToLowerInvariant();

    public static Role? Parse(string name) => name switch
    {
        "read" => Role.Read,
        "write" => Role.Write,
        "admin" => Role.Admin,
        _ => null,
    };
}
