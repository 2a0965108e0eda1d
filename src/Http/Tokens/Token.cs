namespace Logherd.Http.Tokens;

/// <summary>What a token allows.</summary>
/// <param name="Id">Public, and the user name of Basic credentials.</param>
/// <param name="Name">What people call it.</param>
/// <param name="Project">Null for all projects.</param>
/// <param name="Role">What it may do there.</param>
internal sealed record Token(string Id, string Name, string? Project, Role Role)
{
    /// <param name="role">The least role needed.</param>
    /// <param name="project">Null asks about the whole server.</param>
    public bool Allows(Role role, string? project) => Role >= role && (Project is null || Project == project);
}
