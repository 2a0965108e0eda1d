using Logherd.Web.SignIn;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

[PageAccess(AccessScope.Anyone)]
internal sealed class SignInPage(Authenticator authenticator, SignInCookie cookie) : SitePage
{
    public bool HasCookie => cookie.ReadSecret(Request) is not null;

    public override Task OnGetAsync() => Task.CompletedTask;

    public async Task<IActionResult> OnPostAsync()
    {
        var secret = Form.Text("token") ?? "";
        var caller = await authenticator.AuthenticateAsync(secret, Aborted);
        if (caller.Rejection is not null)
        {
            Problem = caller.Rejection;
            Response.StatusCode = StatusCodes.Status403Forbidden;
            return Page();
        }

        cookie.Write(Response, secret);
        var next = Query["next"].ToString();
        var isOurs = next.StartsWith('/') && Url.IsLocalUrl(next) && next.All(char.IsAscii);
        return Redirect(isOurs ? next : Links.Home);
    }

    public IActionResult OnPostSignOut()
    {
        cookie.Delete(Response);
        return Redirect(Links.Home);
    }
}
