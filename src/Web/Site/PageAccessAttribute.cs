namespace Logherd.Web.Site;

/// <summary>The access rule of a page. As with any route, a page without one is refused.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class PageAccessAttribute(AccessScope scope, Role role = Role.Read) : Attribute
{
    public AccessRule Rule { get; } = new(scope, role);
}
