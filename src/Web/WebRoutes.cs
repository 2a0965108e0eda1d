using System.Text.Encodings.Web;
using System.Text.Unicode;
using Logherd.Web.SignIn;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Logherd.Web;

/// <summary>What a server needs in order to serve the pages.</summary>
internal static class WebRoutes
{
    public static void AddWeb(this IServiceCollection services, TrustedProxy? proxy)
    {
        var earlierWork = services.Where(IsBackgroundWork).ToList();

        // With a manager of our own, MVC does not search every assembly for pages.
        services.AddSingleton(new ApplicationPartManager());
        services.AddRazorPages().AddApplicationPart(typeof(WebRoutes).Assembly);
        services.AddWebEncoders(encoders => encoders.TextEncoderSettings = new TextEncoderSettings(UnicodeRanges.All));
        services.AddAntiforgery(forms =>
        {
            forms.Cookie.Name = "logherd-form";

            // Under Strict, a link followed from another site gets a new cookie, which spoils the forms of every open tab.
            forms.Cookie.SameSite = SameSiteMode.Lax;
        });
        services.AddKeys();
        services.AddSingleton(provider => new Visitors(
            provider.GetRequiredService<Authenticator>(), provider.GetRequiredService<SignInCookie>(), proxy));

        // Two things that MVC would do at start-up, and that we have no use for: index every route for its own
        // authorization, and load the keys before any page asks for them.
        services.RemoveAll<IAuthorizationHandlerProvider>();
        services.Where(IsBackgroundWork).Except(earlierWork).ToList().ForEach(work => services.Remove(work));
    }

    /// <summary>Goes after routing and before the access rules are enforced.</summary>
    public static void UseWeb(this IApplicationBuilder app) => app.UseMiddleware<PageMiddleware>();

    public static void MapWeb(this IEndpointRouteBuilder routes)
    {
        routes.MapAssets();
        routes.MapRazorPages().Add(page =>
        {
            if (page.Metadata.OfType<PageAccessAttribute>().FirstOrDefault() is { } access)
            {
                page.Metadata.Add(access.Rule);
            }
        });
    }

    private static void AddKeys(this IServiceCollection services)
    {
        services.AddSingleton<StoredKeys>();
        services.AddSingleton<SignInCookie>();
        services.AddDataProtection().SetApplicationName("logherd");
        services.AddOptions<KeyManagementOptions>().Configure<StoredKeys>(
            (keys, stored) => keys.XmlRepository = stored);

        // It warns that keys are stored as they are, which docs/guides/install.md says once instead.
        services.AddLogging(logging => logging.AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.Error));
    }

    private static bool IsBackgroundWork(ServiceDescriptor service) => service.ServiceType == typeof(IHostedService);
}
