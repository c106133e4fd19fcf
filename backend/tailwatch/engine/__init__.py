"""Arrays in, loss distribution out. Knows no file, table or model family.

z            independent standard normals: one state of the world
shift[t, k]  = world(z): how far segment k's risk is moved in period t
p[i, t]      = G(intercept[i] + slope[i] * shift[t, segment[i]] + any own terms[i, t])
loss         = the sum over obligors that default, each at most once
"""
