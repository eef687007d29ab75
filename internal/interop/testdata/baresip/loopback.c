/* baresip 1.0 binds its RTP and resolver sockets to every interface, whatever
 * its settings say. Preloaded, this binds them to loopback instead. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <netinet/in.h>
#include <sys/socket.h>

int bind(int fd, const struct sockaddr *addr, socklen_t size)
{
	int (*next)(int, const struct sockaddr *, socklen_t) = dlsym(RTLD_NEXT, "bind");

	if (addr->sa_family == AF_INET) {
		struct sockaddr_in local = *(const struct sockaddr_in *)addr;
		local.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
		return next(fd, (struct sockaddr *)&local, sizeof local);
	}
	if (addr->sa_family == AF_INET6) {
		struct sockaddr_in6 local = *(const struct sockaddr_in6 *)addr;
		local.sin6_addr = in6addr_loopback;
		return next(fd, (struct sockaddr *)&local, sizeof local);
	}
	return next(fd, addr, size);
}
