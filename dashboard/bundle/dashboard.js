/* Made by tools/dashboard. */
/*! eventsource-parser 3.1.1

MIT License

Copyright (c) 2026 Espen Hovlandsdal <espen@hovlandsdal.com>

Permission is hereby granted, free of charge, to any person obtaining a copy
of this software and associated documentation files (the "Software"), to deal
in the Software without restriction, including without limitation the rights
to use, copy, modify, merge, publish, distribute, sublicense, and/or sell
copies of the Software, and to permit persons to whom the Software is
furnished to do so, subject to the following conditions:

The above copyright notice and this permission notice shall be included in all
copies or substantial portions of the Software.

THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR
IMPLIED, INCLUDING BUT NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY,
FITNESS FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE
AUTHORS OR COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER
LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING FROM,
OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN THE
SOFTWARE.
*/
/*! uplot 1.6.32

The MIT License (MIT)

Copyright (c) 2022 Leon Sorokin

Permission is hereby granted, free of charge, to any person obtaining a copy
of this software and associated documentation files (the "Software"), to deal
in the Software without restriction, including without limitation the rights
to use, copy, modify, merge, publish, distribute, sublicense, and/or sell
copies of the Software, and to permit persons to whom the Software is
furnished to do so, subject to the following conditions:

The above copyright notice and this permission notice shall be included in
all copies or substantial portions of the Software.

THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR
IMPLIED, INCLUDING BUT NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY,
FITNESS FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE
AUTHORS OR COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER
LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING FROM,
OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN
THE SOFTWARE.*/
"use strict";(()=>{var rl="grouppath.token";function Ll(){return sessionStorage.getItem(rl)??localStorage.getItem(rl)}function no(e,t){kl(),(t?localStorage:sessionStorage).setItem(rl,e)}function kl(){sessionStorage.removeItem(
rl),localStorage.removeItem(rl)}var Cl=45e3,Kt=class extends Error{constructor(l,n){super(n);this.status=l}status},zt={onTrouble(e){},onUnauthenticated(){}};function In(e,t){return`v1/fits/${encodeURIComponent(e)}:${t}`}async function jt(e,t={}){
let l=new Headers(t.headers),n=Ll();n&&!l.has("Authorization")&&l.set("Authorization",`Bearer ${n}`);let i=await fetch(e,{...t,headers:l});if(i.ok)return i;i.status===401&&zt.onUnauthenticated();let{error:r}=await i.
json().catch(()=>({}));throw r?new Kt(r.status,r.message):new Error(`HTTP ${i.status}`)}function qt(e){return new Promise(t=>setTimeout(t,e))}async function Fa(){for(;document.hidden;)await new Promise(
e=>document.addEventListener("visibilitychange",e,{once:!0}))}async function $i(e,t){for(let l=200;;l=Math.min(2*l,3e3)){await Fa(),e.throwIfAborted();try{let n=await t();return zt.onTrouble(""),n}catch(n){
e.throwIfAborted();let i=n instanceof Kt;if(i&&!["UNAVAILABLE","RESOURCE_EXHAUSTED"].includes(n.status))throw n;document.hidden||zt.onTrouble(i?n.message:"the server does not answer")}await qt(l*(.5+Math.
random()))}}function Rt(e,t){return $i(t,async()=>{let l=AbortSignal.any([t,AbortSignal.timeout(Cl)]);return(await jt(e,{signal:l})).json()})}function lo(e,t,l){for(let[n,i]of Object.entries(t))e.setAttribute(n,`${i}`);return e.append(...l),e}function S(e,t={},...l){return lo(document.createElement(e),t,l)}function Zt(e,t={},...l){return lo(
document.createElementNS("http://www.w3.org/2000/svg",e),t,l)}function yt(e,t){let l=S("button",{type:"button"},e);return l.addEventListener("click",t),l}function Pe(e,...t){let l=e.cloneNode();l.append(
...t),l.isEqualNode(e)||e.replaceChildren(...l.childNodes)}function Rl(e,t,l){let n=0,i=new ResizeObserver(()=>{e.clientWidth!==n&&requestAnimationFrame(l),n=e.clientWidth});i.observe(e),t.addEventListener(
"abort",()=>i.disconnect())}var Hn=class{element;caption=S("span");back;forward;constructor(t,l){this.back=yt("Previous",()=>l(-1)),this.forward=yt("Next",()=>l(1));let n={class:"pager","aria-label":t,
hidden:""};this.element=S("nav",n,this.caption,this.back,this.forward)}show(t,l,n){let i=document.activeElement;Pe(this.caption,t),this.back.disabled=!l,this.forward.disabled=!n,this.element.hidden=!l&&
!n,i===this.forward&&!n&&this.back.focus(),i===this.back&&!l&&this.forward.focus()}};var al=class extends Error{constructor(t,l){super(t),this.name="ParseError",this.type=l.type,this.field=l.field,this.value=l.value,this.line=l.line}},io=10,Da=13,hn=32;function Ni(e){}function ro(e){if(typeof e==
"function")throw new TypeError("`config` must be an object, got a function instead. Did you mean `createParser({onEvent: fn})`?");let{onEvent:t=Ni,onError:l=Ni,onRetry:n=Ni,onComment:i,maxBufferSize:r}=e,
a=[],c=0,h=!0,d,g="",m=0,v,M=!1;function _(x){if(M)throw new Error("Cannot feed parser: it was terminated after exceeding the configured max buffer size. Call `reset()` to resume parsing.");if(h&&(h=!1,
x.charCodeAt(0)===239&&x.charCodeAt(1)===187&&x.charCodeAt(2)===191&&(x=x.slice(3))),a.length===0){let N=z(x);N!==""&&(a.push(N),c=N.length),C();return}if(x.indexOf(`
`)===-1&&x.indexOf("\r")===-1){a.push(x),c+=x.length,C();return}a.push(x);let w=a.join("");a.length=0,c=0;let E=z(w);E!==""&&(a.push(E),c=E.length),C()}function C(){r!==void 0&&(c+g.length<=r||(M=!0,a.
length=0,c=0,d=void 0,g="",m=0,v=void 0,l(new al(`Buffered data exceeded max buffer size of ${r} characters`,{type:"max-buffer-size-exceeded"}))))}function z(x){let w=0;if(x.indexOf("\r")===-1){let E=x.
indexOf(`
`,w);for(;E!==-1;){if(w===E){m>0&&t({id:d,event:v,data:g}),d=void 0,g="",m=0,v=void 0,w=E+1,E=x.indexOf(`
`,w);continue}let N=x.charCodeAt(w);if(so(x,w,N)){let H=x.charCodeAt(w+5)===hn?w+6:w+5,Y=x.slice(H,E);if(m===0&&x.charCodeAt(E+1)===io){t({id:d,event:v,data:Y}),d=void 0,g="",v=void 0,w=E+2,E=x.indexOf(
`
`,w);continue}g=m===0?Y:`${g}
${Y}`,m++}else oo(x,w,N)?v=x.slice(x.charCodeAt(w+6)===hn?w+7:w+6,E)||void 0:D(x,w,E);w=E+1,E=x.indexOf(`
`,w)}return x.slice(w)}for(;w<x.length;){let E=x.indexOf("\r",w),N=x.indexOf(`
`,w),H=-1;if(E!==-1&&N!==-1?H=E<N?E:N:E!==-1?E===x.length-1?H=-1:H=E:N!==-1&&(H=N),H===-1)break;D(x,w,H),w=H+1,x.charCodeAt(w-1)===Da&&x.charCodeAt(w)===io&&w++}return x.slice(w)}function D(x,w,E){if(w===
E){V();return}let N=x.charCodeAt(w);if(so(x,w,N)){let J=x.charCodeAt(w+5)===hn?w+6:w+5,W=x.slice(J,E);g=m===0?W:`${g}
${W}`,m++;return}if(oo(x,w,N)){v=x.slice(x.charCodeAt(w+6)===hn?w+7:w+6,E)||void 0;return}if(N===105&&x.charCodeAt(w+1)===100&&x.charCodeAt(w+2)===58){let J=x.slice(x.charCodeAt(w+3)===hn?w+4:w+3,E);J.
includes("\0")||(d=J);return}if(N===58){if(i){let J=x.slice(w,E);i(J.slice(x.charCodeAt(w+1)===hn?2:1))}return}let H=x.slice(w,E),Y=H.indexOf(":");if(Y===-1){T(H,"",H);return}let k=H.slice(0,Y),q=H.charCodeAt(
Y+1)===hn?2:1,I=H.slice(Y+q);T(k,I,H)}function T(x,w,E){switch(x){case"event":v=w||void 0;break;case"data":g=m===0?w:`${g}
${w}`,m++;break;case"id":w.includes("\0")||(d=w);break;case"retry":/^\d+$/.test(w)?n(parseInt(w,10)):l(new al(`Invalid \`retry\` value: "${w}"`,{type:"invalid-retry",value:w,line:E}));break;default:l(
new al(`Unknown field "${x.length>20?`${x.slice(0,20)}\u2026`:x}"`,{type:"unknown-field",field:x,value:w,line:E}));break}}function V(){m>0&&t({id:d,event:v,data:g}),d=void 0,g="",m=0,v=void 0}function L(x={}){
if(x.consume&&a.length>0){let w=a.join("");D(w,0,w.length)}h=!0,d=void 0,g="",m=0,v=void 0,a.length=0,c=0,M=!1}return{feed:_,reset:L}}function so(e,t,l){return l===100&&e.charCodeAt(t+1)===97&&e.charCodeAt(
t+2)===116&&e.charCodeAt(t+3)===97&&e.charCodeAt(t+4)===58}function oo(e,t,l){return l===101&&e.charCodeAt(t+1)===118&&e.charCodeAt(t+2)===101&&e.charCodeAt(t+3)===110&&e.charCodeAt(t+4)===116&&e.charCodeAt(
t+5)===58}var $a="end";function ao(e,t,l){let n="";return $i(t,async()=>{let i=new AbortController,r=()=>i.abort();document.addEventListener("visibilitychange",r,{signal:i.signal});let a=setTimeout(r,Cl),c=ro({
onEvent({id:h,data:d}){let g=JSON.parse(d);if(g.error)throw new Kt(g.error.status,g.error.message);zt.onTrouble(""),l(g),n=h??n}});try{let d=(await jt(e,{headers:n?{"Last-Event-ID":n}:{},signal:AbortSignal.
any([t,i.signal])})).body?.pipeThrough(new TextDecoderStream).getReader();for(let g=await d?.read();g?.value;g=await d?.read())clearTimeout(a),a=setTimeout(r,Cl),c.feed(g.value);if(n!==$a)throw new Error(
"the stream broke off")}finally{clearTimeout(a),r()}})}function xe(e,t=3){if(!Number.isFinite(e))return"\u2013";let l=Math.abs(e);return(l!==0&&(l<1e-4||l>=1e6)?Number(e.toPrecision(t)).toExponential().replace("+",""):`${Number(e.toPrecision(t))}`).replaceAll(
"-","\u2212")}function Oi(e){let t=Math.abs(e);return t>=1e-4&&t<999?e.toPrecision(3).replace("-","\u2212"):xe(e)}function Fe(e){return e.toLocaleString("en")}function Le(e,t,l=`${t}s`){return`${Fe(e)}\
 ${e===1?t:l}`}function Fl(e){return`${(Math.abs(e)<5e-4?0:100*e).toFixed(1)}%`}function Dl(e){return e<1?`${xe(1e3*e,2)} ms`:e<120?`${xe(e,2)} s`:e<7200?`${Math.round(e/60)} min`:`${xe(e/3600,2)} h`}
function Wn(e){return e.slice(e.lastIndexOf("_")+1).toLowerCase()}function $l(e,t){let l=[...e];return l.length>t?`${l.slice(0,t-1).join("")}\u2026`:e}function dn(e){return e.charAt(0).toUpperCase()+e.
slice(1)+(/[.?]$/.test(e)?"":".")}function Ft(e){return e.state!=="FIT_STATE_QUEUED"&&e.state!=="FIT_STATE_RUNNING"}function Nl(e){return`#/fits/${encodeURIComponent(e.id)}`}function Ol(e){let t=Wn(e.state);return S("span",{class:`sta\
te ${t}`},t)}function Na(e){if(e.state==="FIT_STATE_SUCCEEDED"){let l=e.plannedFolds>0?`, ${Le(e.plannedFolds,"fold")}`:"";return Le(e.solvedPoints,"point")+l}let t=e.plannedFolds>0?`, ${e.solvedFolds}\
 of ${e.plannedFolds} folds`:"";return`${Fe(e.solvedPoints)} of ${Le(e.plannedPoints,"point")}${t}`}function Vl(e){let t=S("span",{class:"progress"},Na(e));if(Ft(e))return t;let n={value:e.solvedFolds>
0?1+e.solvedFolds:e.solvedPoints/e.plannedPoints,max:1+e.plannedFolds,"aria-label":"Progress"};return t.prepend(S("progress",n)),t}var Oa="uplot",Va="u-hz",za="u-vt",Ia="u-title",Ha="u-wrap",Wa="u-under",Ua="u-over",Ba="u-axis",gn="u-off",Ga="u-select",Ya="u-cursor-x",Ja="u-cursor-y",Ka="u-cursor-pt",ja="u-legend",qa="u-live",Za="\
u-inline",Qa="u-series",Xa="u-marker",co="u-label",ec="u-value",ul="width",fl="height";var uo="bottom",Un="left",Vi="right",ts="#000",fo=ts+"0",zi="mousemove",ho="mousedown",Ii="mouseup",po="mouseenter",mo="mouseleave",go="dblclick",tc="resize",nc="scroll",bo="change",Ul="dppxchange",ns="\
--",qn=typeof window<"u",Gi=qn?document:null,Gn=qn?window:null,lc=qn?navigator:null,oe,zl;function Yi(){let e=devicePixelRatio;oe!=e&&(oe=e,zl&&Ki(bo,zl,Yi),zl=matchMedia(`(min-resolution: ${oe-.001}d\
ppx) and (max-resolution: ${oe+.001}dppx)`),bn(bo,zl,Yi),Gn.dispatchEvent(new CustomEvent(Ul)))}function st(e,t){if(t!=null){let l=e.classList;!l.contains(t)&&l.add(t)}}function Ji(e,t){let l=e.classList;
l.contains(t)&&l.remove(t)}function be(e,t,l){e.style[t]=l+"px"}function xt(e,t,l,n){let i=Gi.createElement(e);return t!=null&&st(i,t),l?.insertBefore(i,n),i}function pt(e,t){return xt("div",e,t)}var vo=new WeakMap;
function Dt(e,t,l,n,i){let r="translate("+t+"px,"+l+"px)",a=vo.get(e);r!=a&&(e.style.transform=r,vo.set(e,r),t<0||l<0||t>n||l>i?st(e,gn):Ji(e,gn))}var wo=new WeakMap;function So(e,t,l){let n=t+l,i=wo.
get(e);n!=i&&(wo.set(e,n),e.style.background=t,e.style.borderColor=l)}var yo=new WeakMap;function xo(e,t,l,n){let i=t+""+l,r=yo.get(e);i!=r&&(yo.set(e,i),e.style.height=l+"px",e.style.width=t+"px",e.style.
marginLeft=n?-t/2+"px":0,e.style.marginTop=n?-l/2+"px":0)}var ls={passive:!0},ic={...ls,capture:!0};function bn(e,t,l,n){t.addEventListener(e,l,n?ic:ls)}function Ki(e,t,l,n){t.removeEventListener(e,l,
ls)}qn&&Yi();function Tt(e,t,l,n){let i;l=l||0,n=n||t.length-1;let r=n<=2147483647;for(;n-l>1;)i=r?l+n>>1:ot((l+n)/2),t[i]<e?l=i:n=i;return e-t[l]<=t[n]-e?l:n}function qo(e){return(l,n,i)=>{let r=-1,a=-1;
for(let c=n;c<=i;c++)if(e(l[c])){r=c;break}for(let c=i;c>=n;c--)if(e(l[c])){a=c;break}return[r,a]}}var Zo=e=>e!=null,Qo=e=>e!=null&&e>0,Yl=qo(Zo),sc=qo(Qo);function oc(e,t,l,n=0,i=!1){let r=i?sc:Yl,a=i?
Qo:Zo;[t,l]=r(e,t,l);let c=e[t],h=e[t];if(t>-1)if(n==1)c=e[t],h=e[l];else if(n==-1)c=e[l],h=e[t];else for(let d=t;d<=l;d++){let g=e[d];a(g)&&(g<c?c=g:g>h&&(h=g))}return[c??fe,h??-fe]}function Jl(e,t,l,n){
let i=Po(e),r=Po(t);e==t&&(i==-1?(e*=l,t/=l):(e/=l,t*=l));let a=l==10?It:Xo,c=i==1?ot:mt,h=r==1?mt:ot,d=c(a($e(e))),g=h(a($e(t))),m=Yn(l,d),v=Yn(l,g);return l==10&&(d<0&&(m=he(m,-d)),g<0&&(v=he(v,-g))),
n||l==2?(e=m*i,t=v*r):(e=lr(e,m),t=Kl(t,v)),[e,t]}function is(e,t,l,n){let i=Jl(e,t,l,n);return e==0&&(i[0]=0),t==0&&(i[1]=0),i}var ss=.1,To={mode:3,pad:ss},dl={pad:0,soft:null,mode:0},rc={min:dl,max:dl};
function Bl(e,t,l,n){return jl(l)?Eo(e,t,l):(dl.pad=l,dl.soft=n?0:null,dl.mode=n?3:0,Eo(e,t,rc))}function ie(e,t){return e??t}function ac(e,t,l){for(t=ie(t,0),l=ie(l,e.length-1);t<=l;){if(e[t]!=null)return!0;
t++}return!1}function Eo(e,t,l){let n=l.min,i=l.max,r=ie(n.pad,0),a=ie(i.pad,0),c=ie(n.hard,-fe),h=ie(i.hard,fe),d=ie(n.soft,fe),g=ie(i.soft,-fe),m=ie(n.mode,0),v=ie(i.mode,0),M=t-e,_=It(M),C=qe($e(e),
$e(t)),z=It(C),D=$e(z-_);(M<1e-24||D>10)&&(M=0,(e==0||t==0)&&(M=1e-24,m==2&&d!=fe&&(r=0),v==2&&g!=-fe&&(a=0)));let T=M||C||1e3,V=It(T),L=Yn(10,ot(V)),x=T*(M==0?e==0?.1:1:r),w=he(lr(e-x,L/10),24),E=e>=
d&&(m==1||m==3&&w<=d||m==2&&w>=d)?d:fe,N=qe(c,w<E&&e>=E?E:Et(E,w)),H=T*(M==0?t==0?.1:1:a),Y=he(Kl(t+H,L/10),24),k=t<=g&&(v==1||v==3&&Y>=g||v==2&&Y<=g)?g:-fe,q=Et(h,Y>k&&t<=k?k:qe(k,Y));return N==q&&N==
0&&(q=100),[N,q]}var cc=new Intl.NumberFormat(qn?lc.language:"en-US"),os=e=>cc.format(e),rt=Math,Wl=rt.PI,$e=rt.abs,ot=rt.floor,De=rt.round,mt=rt.ceil,Et=rt.min,qe=rt.max,Yn=rt.pow,Po=rt.sign,It=rt.log10,
Xo=rt.log2,uc=(e,t=1)=>rt.sinh(e)*t,Hi=(e,t=1)=>rt.asinh(e/t),fe=1/0;function Mo(e){return(It((e^e>>31)-(e>>31))|0)+1}function ji(e,t,l){return Et(qe(e,t),l)}function er(e){return typeof e=="function"}
function ee(e){return er(e)?e:()=>e}var fc=()=>{},tr=e=>e,nr=(e,t)=>t,hc=e=>null,Ao=e=>!0,_o=(e,t)=>e==t,dc=/\.\d*?(?=9{6,}|0{6,})/gm,vn=e=>{if(sr(e)||Xt.has(e))return e;let t=`${e}`,l=t.match(dc);if(l==
null)return e;let n=l[0].length-1;if(t.indexOf("e-")!=-1){let[i,r]=t.split("e");return+`${vn(i)}e${r}`}return he(e,n)};function pn(e,t){return vn(he(vn(e/t))*t)}function Kl(e,t){return vn(mt(vn(e/t))*
t)}function lr(e,t){return vn(ot(vn(e/t))*t)}function he(e,t=0){if(sr(e))return e;let l=10**t,n=e*l*(1+Number.EPSILON);return De(n)/l}var Xt=new Map;function ir(e){return((""+e).split(".")[1]||"").length}
function ml(e,t,l,n){let i=[],r=n.map(ir);for(let a=t;a<l;a++){let c=$e(a),h=he(Yn(e,a),c);for(let d=0;d<n.length;d++){let g=e==10?+`${n[d]}e${a}`:n[d]*h,m=(a>=0?0:c)+(a>=r[d]?0:r[d]),v=e==10?g:he(g,m);
i.push(v),Xt.set(v,m)}}return i}var pl={},rs=[],Jn=[null,null],Qt=Array.isArray,sr=Number.isInteger,pc=e=>e===void 0;function Lo(e){return typeof e=="string"}function jl(e){let t=!1;if(e!=null){let l=e.
constructor;t=l==null||l==Object}return t}function mc(e){return e!=null&&typeof e=="object"}var gc=Object.getPrototypeOf(Uint8Array),or="__proto__";function Kn(e,t=jl){let l;if(Qt(e)){let n=e.find(i=>i!=
null);if(Qt(n)||t(n)){l=Array(e.length);for(let i=0;i<e.length;i++)l[i]=Kn(e[i],t)}else l=e.slice()}else if(e instanceof gc)l=e.slice();else if(t(e)){l={};for(let n in e)n!=or&&(l[n]=Kn(e[n],t))}else l=
e;return l}function ke(e){let t=arguments;for(let l=1;l<t.length;l++){let n=t[l];for(let i in n)i!=or&&(jl(e[i])?ke(e[i],Kn(n[i])):e[i]=Kn(n[i]))}return e}var bc=0,vc=1,wc=2;function Sc(e,t,l){for(let n=0,
i,r=-1;n<t.length;n++){let a=t[n];if(a>r){for(i=a-1;i>=0&&e[i]==null;)e[i--]=null;for(i=a+1;i<l&&e[i]==null;)e[r=i++]=null}}}function yc(e,t){if(Ec(e)){let a=e[0].slice();for(let c=1;c<e.length;c++)a.
push(...e[c].slice(1));return Pc(a[0])||(a=Tc(a)),a}let l=new Set;for(let a=0;a<e.length;a++){let h=e[a][0],d=h.length;for(let g=0;g<d;g++)l.add(h[g])}let n=[Array.from(l).sort((a,c)=>a-c)],i=n[0].length,
r=new Map;for(let a=0;a<i;a++)r.set(n[0][a],a);for(let a=0;a<e.length;a++){let c=e[a],h=c[0];for(let d=1;d<c.length;d++){let g=c[d],m=Array(i).fill(void 0),v=t?t[a][d]:vc,M=[];for(let _=0;_<g.length;_++){
let C=g[_],z=r.get(h[_]);C===null?v!=bc&&(m[z]=C,v==wc&&M.push(z)):m[z]=C}Sc(m,M,i),n.push(m)}}return n}var xc=typeof queueMicrotask>"u"?e=>Promise.resolve().then(e):queueMicrotask;function Tc(e){let t=e[0],
l=t.length,n=Array(l);for(let r=0;r<n.length;r++)n[r]=r;n.sort((r,a)=>t[r]-t[a]);let i=[];for(let r=0;r<e.length;r++){let a=e[r],c=Array(l);for(let h=0;h<l;h++)c[h]=a[n[h]];i.push(c)}return i}function Ec(e){
let t=e[0][0],l=t.length;for(let n=1;n<e.length;n++){let i=e[n][0];if(i.length!=l)return!1;if(i!=t){for(let r=0;r<l;r++)if(i[r]!=t[r])return!1}}return!0}function Pc(e,t=100){let l=e.length;if(l<=1)return!0;
let n=0,i=l-1;for(;n<=i&&e[n]==null;)n++;for(;i>=n&&e[i]==null;)i--;if(i<=n)return!0;let r=qe(1,ot((i-n+1)/t));for(let a=e[n],c=n+r;c<=i;c+=r){let h=e[c];if(h!=null){if(h<=a)return!1;a=h}}return!0}var rr=[
"January","February","March","April","May","June","July","August","September","October","November","December"],ar=["Sunday","Monday","Tuesday","Wednesday","Thursday","Friday","Saturday"];function cr(e){
return e.slice(0,3)}var Mc=ar.map(cr),Ac=rr.map(cr),_c={MMMM:rr,MMM:Ac,WWWW:ar,WWW:Mc};function cl(e){return(e<10?"0":"")+e}function Lc(e){return(e<10?"00":e<100?"0":"")+e}var kc={YYYY:e=>e.getFullYear(),
YY:e=>(e.getFullYear()+"").slice(2),MMMM:(e,t)=>t.MMMM[e.getMonth()],MMM:(e,t)=>t.MMM[e.getMonth()],MM:e=>cl(e.getMonth()+1),M:e=>e.getMonth()+1,DD:e=>cl(e.getDate()),D:e=>e.getDate(),WWWW:(e,t)=>t.WWWW[e.
getDay()],WWW:(e,t)=>t.WWW[e.getDay()],HH:e=>cl(e.getHours()),H:e=>e.getHours(),h:e=>{let t=e.getHours();return t==0?12:t>12?t-12:t},AA:e=>e.getHours()>=12?"PM":"AM",aa:e=>e.getHours()>=12?"pm":"am",a:e=>e.
getHours()>=12?"p":"a",mm:e=>cl(e.getMinutes()),m:e=>e.getMinutes(),ss:e=>cl(e.getSeconds()),s:e=>e.getSeconds(),fff:e=>Lc(e.getMilliseconds())};function as(e,t){t=t||_c;let l=[],n=/\{([a-z]+)\}|[^{]+/gi,
i;for(;i=n.exec(e);)l.push(i[0][0]=="{"?kc[i[1]]:i[0]);return r=>{let a="";for(let c=0;c<l.length;c++)a+=typeof l[c]=="string"?l[c]:l[c](r,t);return a}}var Cc=new Intl.DateTimeFormat().resolvedOptions().
timeZone;function Rc(e,t){let l;return t=="UTC"||t=="Etc/UTC"?l=new Date(+e+e.getTimezoneOffset()*6e4):t==Cc?l=e:(l=new Date(e.toLocaleString("en-US",{timeZone:t})),l.setMilliseconds(e.getMilliseconds())),
l}var ur=e=>e%1==0,Gl=[1,2,2.5,5],Fc=ml(10,-32,0,Gl),fr=ml(10,0,32,Gl),Dc=fr.filter(ur),mn=Fc.concat(fr),cs=`
`,hr="{YYYY}",ko=cs+hr,dr="{M}/{D}",hl=cs+dr,Il=hl+"/{YY}",pr="{aa}",$c="{h}:{mm}",Bn=$c+pr,Co=cs+Bn,Ro=":{ss}",ae=null;function mr(e){let t=e*1e3,l=t*60,n=l*60,i=n*24,r=i*30,a=i*365,h=(e==1?ml(10,0,3,
Gl).filter(ur):ml(10,-3,0,Gl)).concat([t,t*5,t*10,t*15,t*30,l,l*5,l*10,l*15,l*30,n,n*2,n*3,n*4,n*6,n*8,n*12,i,i*2,i*3,i*4,i*5,i*6,i*7,i*8,i*9,i*10,i*15,r,r*2,r*3,r*4,r*6,a,a*2,a*5,a*10,a*25,a*50,a*100]),
d=[[a,hr,ae,ae,ae,ae,ae,ae,1],[i*28,"{MMM}",ko,ae,ae,ae,ae,ae,1],[i,dr,ko,ae,ae,ae,ae,ae,1],[n,"{h}"+pr,Il,ae,hl,ae,ae,ae,1],[l,Bn,Il,ae,hl,ae,ae,ae,1],[t,Ro,Il+" "+Bn,ae,hl+" "+Bn,ae,Co,ae,1],[e,Ro+"\
.{fff}",Il+" "+Bn,ae,hl+" "+Bn,ae,Co,ae,1]];function g(m){return(v,M,_,C,z,D)=>{let T=[],V=z>=a,L=z>=r&&z<a,x=m(_),w=he(x*e,3),E=Wi(x.getFullYear(),V?0:x.getMonth(),L||V?1:x.getDate()),N=he(E*e,3);if(L||
V){let H=L?z/r:0,Y=V?z/a:0,k=w==N?w:he(Wi(E.getFullYear()+Y,E.getMonth()+H,1)*e,3),q=new Date(De(k/e)),I=q.getFullYear(),J=q.getMonth();for(let W=0;k<=C;W++){let te=Wi(I+Y*W,J+H*W,1),G=te-m(he(te*e,3));
k=he((+te+G)*e,3),k<=C&&T.push(k)}}else{let H=z>=i?i:z,Y=ot(_)-ot(w),k=N+Y+Kl(w-N,H);T.push(k);let q=m(k),I=q.getHours()+q.getMinutes()/l+q.getSeconds()/n,J=z/n,W=v.axes[M]._space,te=D/W;for(;k=he(k+z,
e==1?0:3),!(k>C);)if(J>1){let G=ot(he(I+J,6))%24,ne=m(k).getHours()-G;ne>1&&(ne=-1),k-=ne*n,I=(I+J)%24;let ce=T[T.length-1];he((k-ce)/z,3)*te>=.7&&T.push(k)}else T.push(k)}return T}}return[h,d,g]}var[
Nc,Oc,Vc]=mr(1),[zc,Ic,Hc]=mr(.001);ml(2,-53,53,[1]);function Fo(e,t){return e.map(l=>l.map((n,i)=>i==0||i==8||n==null?n:t(i==1||l[8]==0?n:l[1]+n)))}function Do(e,t){return(l,n,i,r,a)=>{let c=t.find(_=>a>=
_[0])||t[t.length-1],h,d,g,m,v,M;return n.map(_=>{let C=e(_),z=C.getFullYear(),D=C.getMonth(),T=C.getDate(),V=C.getHours(),L=C.getMinutes(),x=C.getSeconds(),w=z!=h&&c[2]||D!=d&&c[3]||T!=g&&c[4]||V!=m&&
c[5]||L!=v&&c[6]||x!=M&&c[7]||c[1];return h=z,d=D,g=T,m=V,v=L,M=x,w(C)})}}function Wc(e,t){let l=as(t);return(n,i,r,a,c)=>i.map(h=>l(e(h)))}function Wi(e,t,l){return new Date(e,t,l)}function $o(e,t){return t(
e)}var Uc="{YYYY}-{MM}-{DD} {h}:{mm}{aa}";function No(e,t){return(l,n,i,r)=>r==null?ns:t(e(n))}function Bc(e,t){let l=e.series[t];return l.width?l.stroke(e,t):l.points.width?l.points.stroke(e,t):null}
function Gc(e,t){return e.series[t].fill(e,t)}var Yc={show:!0,live:!0,isolate:!1,mount:fc,markers:{show:!0,width:2,stroke:Bc,fill:Gc,dash:"solid"},idx:null,idxs:null,values:[]};function Jc(e,t){let l=e.
cursor.points,n=pt(),i=l.size(e,t);be(n,ul,i),be(n,fl,i);let r=i/-2;be(n,"marginLeft",r),be(n,"marginTop",r);let a=l.width(e,t,i);return a&&be(n,"borderWidth",a),n}function Kc(e,t){let l=e.series[t].points;
return l._fill||l._stroke}function jc(e,t){let l=e.series[t].points;return l._stroke||l._fill}function qc(e,t){return e.series[t].points.size}var Ui=[0,0];function Zc(e,t,l){return Ui[0]=t,Ui[1]=l,Ui}
function Hl(e,t,l,n=!0){return i=>{i.button==0&&(!n||i.target==t)&&l(i)}}function Bi(e,t,l,n=!0){return i=>{(!n||i.target==t)&&l(i)}}var Qc={show:!0,x:!0,y:!0,lock:!1,move:Zc,points:{one:!1,show:Jc,size:qc,
width:0,stroke:jc,fill:Kc},bind:{mousedown:Hl,mouseup:Hl,click:Hl,dblclick:Hl,mousemove:Bi,mouseleave:Bi,mouseenter:Bi},drag:{setScale:!0,x:!0,y:!1,dist:0,uni:null,click:(e,t)=>{t.stopPropagation(),t.
stopImmediatePropagation()},_x:!1,_y:!1},focus:{dist:(e,t,l,n,i)=>n-i,prox:-1,bias:0},hover:{skip:[void 0],prox:null,bias:0},left:-10,top:-10,idx:null,dataIdx:null,idxs:null,event:null},gr={show:!0,stroke:"\
rgba(0,0,0,0.07)",width:2},us=ke({},gr,{filter:nr}),br=ke({},us,{size:10}),vr=ke({},gr,{show:!1}),fs='12px system-ui, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, "Noto Sans", sans-seri\
f, "Apple Color Emoji", "Segoe UI Emoji", "Segoe UI Symbol", "Noto Color Emoji"',wr="bold "+fs,Sr=1.5,Oo={show:!0,scale:"x",stroke:ts,space:50,gap:5,alignTo:1,size:50,labelGap:0,labelSize:30,labelFont:wr,
side:2,grid:us,ticks:br,border:vr,font:fs,lineGap:Sr,rotate:0},Xc="Value",eu="Time",Vo={show:!0,scale:"x",auto:!1,sorted:1,min:fe,max:-fe,idxs:[]};function tu(e,t,l,n,i){return t.map(r=>r==null?"":os(
r))}function nu(e,t,l,n,i,r,a){let c=[],h=Xt.get(i)||0;l=a?l:he(Kl(l,i),h);for(let d=l;d<=n;d=he(d+i,h))c.push(Object.is(d,-0)?0:d);return c}function qi(e,t,l,n,i,r,a){let c=[],h=e.scales[e.axes[t].scale].
log,d=h==10?It:Xo,g=ot(d(l));i=Yn(h,g),h==10&&(i=mn[Tt(i,mn)]);let m=l,v=i*h;h==10&&(v=mn[Tt(v,mn)]);do c.push(m),m=m+i,h==10&&!Xt.has(m)&&(m=he(m,Xt.get(i))),m>=v&&(i=m,v=i*h,h==10&&(v=mn[Tt(v,mn)]));while(m<=
n);return c}function lu(e,t,l,n,i,r,a){let h=e.scales[e.axes[t].scale].asinh,d=n>h?qi(e,t,qe(h,l),n,i):[h],g=n>=0&&l<=0?[0]:[];return(l<-h?qi(e,t,qe(h,-n),-l,i):[h]).reverse().map(v=>-v).concat(g,d)}var yr=/./,
iu=/[12357]/,su=/[125]/,zo=/1/,Zi=(e,t,l,n)=>e.map((i,r)=>t==4&&i==0||r%n==0&&l.test(i.toExponential()[i<0?1:0])?i:null);function ou(e,t,l,n,i){let r=e.axes[l],a=r.scale,c=e.scales[a],h=e.valToPos,d=r.
_space,g=h(10,a),m=h(9,a)-g>=d?yr:h(7,a)-g>=d?iu:h(5,a)-g>=d?su:zo;if(m==zo){let v=$e(h(1,a)-g);if(v<d)return Zi(t.slice().reverse(),c.distr,m,mt(d/v)).reverse()}return Zi(t,c.distr,m,1)}function ru(e,t,l,n,i){
let r=e.axes[l],a=r.scale,c=r._space,h=e.valToPos,d=$e(h(1,a)-h(2,a));return d<c?Zi(t.slice().reverse(),3,yr,mt(c/d)).reverse():t}function au(e,t,l,n){return n==null?ns:t==null?"":os(t)}var Io={show:!0,
scale:"y",stroke:ts,space:30,gap:5,alignTo:1,size:50,labelGap:0,labelSize:30,labelFont:wr,side:3,grid:us,ticks:br,border:vr,font:fs,lineGap:Sr,rotate:0};function cu(e,t){let l=3+(e||1)*2;return he(l*t,
3)}function uu(e,t){let{scale:l,idxs:n}=e.series[0],i=e._data[0],r=e.valToPos(i[n[0]],l,!0),a=e.valToPos(i[n[1]],l,!0),c=$e(a-r),h=e.series[t],d=c/(h.points.space*oe);return n[1]-n[0]<=d}var Ho={scale:null,
auto:!0,sorted:0,min:fe,max:-fe},xr=(e,t,l,n,i)=>i,Wo={show:!0,auto:!0,sorted:0,gaps:xr,alpha:1,facets:[ke({},Ho,{scale:"x"}),ke({},Ho,{scale:"y"})]},Uo={scale:"y",auto:!0,sorted:0,show:!0,spanGaps:!1,
gaps:xr,alpha:1,points:{show:uu,filter:null},values:null,min:fe,max:-fe,idxs:[],path:null,clip:null};function fu(e,t,l,n,i){return l/10}var Tr={time:!0,auto:!0,distr:1,log:10,asinh:1,min:null,max:null,
dir:1,ori:0},hu=ke({},Tr,{time:!1,ori:1}),Bo={};function Er(e,t){let l=Bo[e];return l||(l={key:e,plots:[],sub(n){l.plots.push(n)},unsub(n){l.plots=l.plots.filter(i=>i!=n)},pub(n,i,r,a,c,h,d){for(let g=0;g<
l.plots.length;g++)l.plots[g]!=i&&l.plots[g].pub(n,i,r,a,c,h,d)}},e!=null&&(Bo[e]=l)),l}var jn=1,Qi=2;function wn(e,t,l){let n=e.mode,i=e.series[t],r=n==2?e._data[t]:e._data,a=e.scales,c=e.bbox,h=r[0],
d=n==2?r[1]:r[t],g=n==2?a[i.facets[0].scale]:a[e.series[0].scale],m=n==2?a[i.facets[1].scale]:a[i.scale],v=c.left,M=c.top,_=c.width,C=c.height,z=e.valToPosH,D=e.valToPosV;return g.ori==0?l(i,h,d,g,m,z,
D,v,M,_,C,Zl,Zn,Xl,Mr,_r):l(i,h,d,g,m,D,z,M,v,C,_,Ql,Qn,ps,Ar,Lr)}function hs(e,t){let l=0,n=0,i=ie(e.bands,rs);for(let r=0;r<i.length;r++){let a=i[r];a.series[0]==t?l=a.dir:a.series[1]==t&&(a.dir==1?
n|=1:n|=2)}return[l,n==1?-1:n==2?1:n==3?2:0]}function du(e,t,l,n,i){let r=e.mode,a=e.series[t],c=r==2?a.facets[1].scale:a.scale,h=e.scales[c];return i==-1?h.min:i==1?h.max:h.distr==3?h.dir==1?h.min:h.
max:0}function Ht(e,t,l,n,i,r){return wn(e,t,(a,c,h,d,g,m,v,M,_,C,z)=>{let D=a.pxRound,T=d.dir*(d.ori==0?1:-1),V=d.ori==0?Zn:Qn,L,x;T==1?(L=l,x=n):(L=n,x=l);let w=D(m(c[L],d,C,M)),E=D(v(h[L],g,z,_)),N=D(
m(c[x],d,C,M)),H=D(v(r==1?g.max:g.min,g,z,_)),Y=new Path2D(i);return V(Y,N,H),V(Y,w,H),V(Y,w,E),Y})}function ql(e,t,l,n,i,r){let a=null;if(e.length>0){a=new Path2D;let c=t==0?Xl:ps,h=l;for(let m=0;m<e.
length;m++){let v=e[m];if(v[1]>v[0]){let M=v[0]-h;M>0&&c(a,h,n,M,n+r),h=v[1]}}let d=l+i-h,g=10;d>0&&c(a,h,n-g/2,d,n+r+g)}return a}function pu(e,t,l){let n=e[e.length-1];n&&n[0]==t?n[1]=l:e.push([t,l])}
function ds(e,t,l,n,i,r,a){let c=[],h=e.length;for(let d=i==1?l:n;d>=l&&d<=n;d+=i)if(t[d]===null){let m=d,v=d;if(i==1)for(;++d<=n&&t[d]===null;)v=d;else for(;--d>=l&&t[d]===null;)v=d;let M=r(e[m]),_=v==
m?M:r(e[v]),C=m-i;M=a<=0&&C>=0&&C<h?r(e[C]):M;let D=v+i;_=a>=0&&D>=0&&D<h?r(e[D]):_,_>=M&&c.push([M,_])}return c}function Go(e){return e==0?tr:e==1?De:t=>pn(t,e)}function Pr(e){let t=e==0?Zl:Ql,l=e==0?
(i,r,a,c,h,d)=>{i.arcTo(r,a,c,h,d)}:(i,r,a,c,h,d)=>{i.arcTo(a,r,h,c,d)},n=e==0?(i,r,a,c,h)=>{i.rect(r,a,c,h)}:(i,r,a,c,h)=>{i.rect(a,r,h,c)};return(i,r,a,c,h,d=0,g=0)=>{d==0&&g==0?n(i,r,a,c,h):(d=Et(d,
c/2,h/2),g=Et(g,c/2,h/2),t(i,r+d,a),l(i,r+c,a,r+c,a+h,d),l(i,r+c,a+h,r,a+h,g),l(i,r,a+h,r,a,g),l(i,r,a,r+c,a,d),i.closePath())}}var Zl=(e,t,l)=>{e.moveTo(t,l)},Ql=(e,t,l)=>{e.moveTo(l,t)},Zn=(e,t,l)=>{
e.lineTo(t,l)},Qn=(e,t,l)=>{e.lineTo(l,t)},Xl=Pr(0),ps=Pr(1),Mr=(e,t,l,n,i,r)=>{e.arc(t,l,n,i,r)},Ar=(e,t,l,n,i,r)=>{e.arc(l,t,n,i,r)},_r=(e,t,l,n,i,r,a)=>{e.bezierCurveTo(t,l,n,i,r,a)},Lr=(e,t,l,n,i,r,a)=>{
e.bezierCurveTo(l,t,i,n,a,r)};function kr(e){return(t,l,n,i,r)=>wn(t,l,(a,c,h,d,g,m,v,M,_,C,z)=>{let{pxRound:D,points:T}=a,V,L;d.ori==0?(V=Zl,L=Mr):(V=Ql,L=Ar);let x=he(T.width*oe,3),w=(T.size-T.width)/
2*oe,E=he(w*2,3),N=new Path2D,H=new Path2D,{left:Y,top:k,width:q,height:I}=t.bbox;Xl(H,Y-E,k-E,q+E*2,I+E*2);let J=W=>{if(h[W]!=null){let te=D(m(c[W],d,C,M)),G=D(v(h[W],g,z,_));V(N,te+w,G),L(N,te,G,w,0,
Wl*2)}};if(r)r.forEach(J);else for(let W=n;W<=i;W++)J(W);return{stroke:x>0?N:null,fill:N,clip:H,flags:jn|Qi}})}function Cr(e){return(t,l,n,i,r,a)=>{n!=i&&(r!=n&&a!=n&&e(t,l,n),r!=i&&a!=i&&e(t,l,i),e(t,
l,a))}}var mu=Cr(Zn),gu=Cr(Qn);function Rr(e){let t=ie(e?.alignGaps,0);return(l,n,i,r)=>wn(l,n,(a,c,h,d,g,m,v,M,_,C,z)=>{[i,r]=Yl(h,i,r);let D=a.pxRound,T=I=>D(m(I,d,C,M)),V=I=>D(v(I,g,z,_)),L,x;d.ori==
0?(L=Zn,x=mu):(L=Qn,x=gu);let w=d.dir*(d.ori==0?1:-1),E={stroke:new Path2D,fill:null,clip:null,band:null,gaps:null,flags:jn},N=E.stroke,H=!1;if(r-i>=C*4){let I=U=>l.posToVal(U,d.key,!0),J=null,W=null,
te,G,Ze,we=T(c[w==1?i:r]),ne=T(c[i]),ce=T(c[r]),Q=I(w==1?ne+1:ce-1);for(let U=w==1?i:r;U>=i&&U<=r;U+=w){let Ce=c[U],Se=(w==1?Ce<Q:Ce>Q)?we:T(Ce),re=h[U];Se==we?re!=null?(G=re,J==null?(L(N,Se,V(G)),te=
J=W=G):G<J?J=G:G>W&&(W=G)):re===null&&(H=!0):(J!=null&&x(N,we,V(J),V(W),V(te),V(G)),re!=null?(G=re,L(N,Se,V(G)),J=W=te=G):(J=W=null,re===null&&(H=!0)),we=Se,Q=I(we+w))}J!=null&&J!=W&&Ze!=we&&x(N,we,V(
J),V(W),V(te),V(G))}else for(let I=w==1?i:r;I>=i&&I<=r;I+=w){let J=h[I];J===null?H=!0:J!=null&&L(N,T(c[I]),V(J))}let[k,q]=hs(l,n);if(a.fill!=null||k!=0){let I=E.fill=new Path2D(N),J=a.fillTo(l,n,a.min,
a.max,k),W=V(J),te=T(c[i]),G=T(c[r]);w==-1&&([G,te]=[te,G]),L(I,G,W),L(I,te,W)}if(!a.spanGaps){let I=[];H&&I.push(...ds(c,h,i,r,w,T,t)),E.gaps=I=a.gaps(l,n,i,r,I),E.clip=ql(I,d.ori,M,_,C,z)}return q!=
0&&(E.band=q==2?[Ht(l,n,i,r,N,-1),Ht(l,n,i,r,N,1)]:Ht(l,n,i,r,N,q)),E})}function bu(e){let t=ie(e.align,1),l=ie(e.ascDesc,!1),n=ie(e.alignGaps,0),i=ie(e.extend,!1);return(r,a,c,h)=>wn(r,a,(d,g,m,v,M,_,C,z,D,T,V)=>{
[c,h]=Yl(m,c,h);let L=d.pxRound,{left:x,width:w}=r.bbox,E=ne=>L(_(ne,v,T,z)),N=ne=>L(C(ne,M,V,D)),H=v.ori==0?Zn:Qn,Y={stroke:new Path2D,fill:null,clip:null,band:null,gaps:null,flags:jn},k=Y.stroke,q=v.
dir*(v.ori==0?1:-1),I=N(m[q==1?c:h]),J=E(g[q==1?c:h]),W=J,te=J;i&&t==-1&&(te=x,H(k,te,I)),H(k,J,I);for(let ne=q==1?c:h;ne>=c&&ne<=h;ne+=q){let ce=m[ne];if(ce==null)continue;let Q=E(g[ne]),U=N(ce);t==1?
H(k,Q,I):H(k,W,U),H(k,Q,U),I=U,W=Q}let G=W;i&&t==1&&(G=x+w,H(k,G,I));let[Ze,we]=hs(r,a);if(d.fill!=null||Ze!=0){let ne=Y.fill=new Path2D(k),ce=d.fillTo(r,a,d.min,d.max,Ze),Q=N(ce);H(ne,G,Q),H(ne,te,Q)}
if(!d.spanGaps){let ne=[];ne.push(...ds(g,m,c,h,q,E,n));let ce=d.width*oe/2,Q=l||t==1?ce:-ce,U=l||t==-1?-ce:ce;ne.forEach(Ce=>{Ce[0]+=Q,Ce[1]+=U}),Y.gaps=ne=d.gaps(r,a,c,h,ne),Y.clip=ql(ne,v.ori,z,D,T,
V)}return we!=0&&(Y.band=we==2?[Ht(r,a,c,h,k,-1),Ht(r,a,c,h,k,1)]:Ht(r,a,c,h,k,we)),Y})}function Yo(e,t,l,n,i,r,a=fe){if(e.length>1){let c=null;for(let h=0,d=1/0;h<e.length;h++)if(t[h]!==void 0){if(c!=
null){let g=$e(e[h]-e[c]);g<d&&(d=g,a=$e(l(e[h],n,i,r)-l(e[c],n,i,r)))}c=h}}return a}function vu(e){e=e||pl;let t=ie(e.size,[.6,fe,1]),l=e.align||0,n=e.gap||0,i=e.radius;i=i==null?[0,0]:typeof i=="num\
ber"?[i,0]:i;let r=ee(i),a=1-t[0],c=ie(t[1],fe),h=ie(t[2],1),d=ie(e.disp,pl),g=ie(e.each,M=>{}),{fill:m,stroke:v}=d;return(M,_,C,z)=>wn(M,_,(D,T,V,L,x,w,E,N,H,Y,k)=>{let q=D.pxRound,I=l,J=n*oe,W=c*oe,
te=h*oe,G,Ze;L.ori==0?[G,Ze]=r(M,_):[Ze,G]=r(M,_);let we=L.dir*(L.ori==0?1:-1),ne=L.ori==0?Xl:ps,ce=L.ori==0?g:($,de,Re,En,ln,Mt,sn)=>{g($,de,Re,ln,En,sn,Mt)},Q=ie(M.bands,rs).find($=>$.series[0]==_),
U=Q!=null?Q.dir:0,Ce=D.fillTo(M,_,D.min,D.max,U),Ge=q(E(Ce,x,k,H)),Se,re,gt,et=Y,Ee=q(D.width*oe),Pt=!1,Nt=null,at=null,Wt=null,yn=null;m!=null&&(Ee==0||v!=null)&&(Pt=!0,Nt=m.values(M,_,C,z),at=new Map,
new Set(Nt).forEach($=>{$!=null&&at.set($,new Path2D)}),Ee>0&&(Wt=v.values(M,_,C,z),yn=new Map,new Set(Wt).forEach($=>{$!=null&&yn.set($,new Path2D)})));let{x0:xn,size:Xn}=d;if(xn!=null&&Xn!=null){I=1,
T=xn.values(M,_,C,z),xn.unit==2&&(T=T.map(Re=>M.posToVal(N+Re*Y,L.key,!0)));let $=Xn.values(M,_,C,z);Xn.unit==2?re=$[0]*Y:re=w($[0],L,Y,N)-w(0,L,Y,N),et=Yo(T,V,w,L,Y,N,et),gt=et-re+J}else et=Yo(T,V,w,
L,Y,N,et),gt=et*a+J,re=et-gt;gt<1&&(gt=0),Ee>=re/2&&(Ee=0),gt<5&&(q=tr);let wl=gt>0,tn=et-gt-(wl?Ee:0);re=q(ji(tn,te,W)),Se=(I==0?re/2:I==we?0:re)-I*we*((I==0?J/2:0)+(wl?Ee/2:0));let Ye={stroke:null,fill:null,
clip:null,band:null,gaps:null,flags:0},Tn=Pt?null:new Path2D,Ot=null;if(Q!=null)Ot=M.data[Q.series[1]];else{let{y0:$,y1:de}=d;$!=null&&de!=null&&(V=de.values(M,_,C,z),Ot=$.values(M,_,C,z))}let nn=G*re,
Z=Ze*re;for(let $=we==1?C:z;$>=C&&$<=z;$+=we){let de=V[$];if(de==null)continue;if(Ot!=null){let Qe=Ot[$]??0;if(de-Qe==0)continue;Ge=E(Qe,x,k,H)}let Re=L.distr!=2||d!=null?T[$]:$,En=w(Re,L,Y,N),ln=E(ie(
de,Ce),x,k,H),Mt=q(En-Se),sn=q(qe(ln,Ge)),tt=q(Et(ln,Ge)),ct=sn-tt;if(de!=null){let Qe=de<0?Z:nn,bt=de<0?nn:Z;Pt?(Ee>0&&Wt[$]!=null&&ne(yn.get(Wt[$]),Mt,tt+ot(Ee/2),re,qe(0,ct-Ee),Qe,bt),Nt[$]!=null&&
ne(at.get(Nt[$]),Mt,tt+ot(Ee/2),re,qe(0,ct-Ee),Qe,bt)):ne(Tn,Mt,tt+ot(Ee/2),re,qe(0,ct-Ee),Qe,bt),ce(M,_,$,Mt-Ee/2,tt,re+Ee,ct)}}return Ee>0?Ye.stroke=Pt?yn:Tn:Pt||(Ye._fill=D.width==0?D._fill:D._stroke??
D._fill,Ye.width=0),Ye.fill=Pt?at:Tn,Ye})}function wu(e,t){let l=ie(t?.alignGaps,0);return(n,i,r,a)=>wn(n,i,(c,h,d,g,m,v,M,_,C,z,D)=>{[r,a]=Yl(d,r,a);let T=c.pxRound,V=G=>T(v(G,g,z,_)),L=G=>T(M(G,m,D,
C)),x,w,E;g.ori==0?(x=Zl,E=Zn,w=_r):(x=Ql,E=Qn,w=Lr);let N=g.dir*(g.ori==0?1:-1),H=V(h[N==1?r:a]),Y=H,k=[],q=[];for(let G=N==1?r:a;G>=r&&G<=a;G+=N)if(d[G]!=null){let we=h[G],ne=V(we);k.push(Y=ne),q.push(
L(d[G]))}let I={stroke:e(k,q,x,E,w,T),fill:null,clip:null,band:null,gaps:null,flags:jn},J=I.stroke,[W,te]=hs(n,i);if(c.fill!=null||W!=0){let G=I.fill=new Path2D(J),Ze=c.fillTo(n,i,c.min,c.max,W),we=L(
Ze);E(G,Y,we),E(G,H,we)}if(!c.spanGaps){let G=[];G.push(...ds(h,d,r,a,N,V,l)),I.gaps=G=c.gaps(n,i,r,a,G),I.clip=ql(G,g.ori,_,C,z,D)}return te!=0&&(I.band=te==2?[Ht(n,i,r,a,J,-1),Ht(n,i,r,a,J,1)]:Ht(n,
i,r,a,J,te)),I})}function Su(e){return wu(yu,e)}function yu(e,t,l,n,i,r){let a=e.length;if(a<2)return null;let c=new Path2D;if(l(c,e[0],t[0]),a==2)n(c,e[1],t[1]);else{let h=Array(a),d=Array(a-1),g=Array(
a-1),m=Array(a-1);for(let v=0;v<a-1;v++)g[v]=t[v+1]-t[v],m[v]=e[v+1]-e[v],d[v]=g[v]/m[v];h[0]=d[0];for(let v=1;v<a-1;v++)d[v]===0||d[v-1]===0||d[v-1]>0!=d[v]>0?h[v]=0:(h[v]=3*(m[v-1]+m[v])/((2*m[v]+m[v-
1])/d[v-1]+(m[v]+2*m[v-1])/d[v]),isFinite(h[v])||(h[v]=0));h[a-1]=d[a-2];for(let v=0;v<a-1;v++)i(c,e[v]+m[v]/3,t[v]+h[v]*m[v]/3,e[v+1]-m[v]/3,t[v+1]-h[v+1]*m[v]/3,e[v+1],t[v+1])}return c}var Xi=new Set;
function Jo(){for(let e of Xi)e.syncRect(!0)}qn&&(bn(tc,Gn,Jo),bn(nc,Gn,Jo,!0),bn(Ul,Gn,()=>{ve.pxRatio=oe}));var xu=Rr(),Tu=kr();function Ko(e,t,l,n){return(n?[e[0],e[1]].concat(e.slice(2)):[e[0]].concat(
e.slice(1))).map((r,a)=>es(r,a,t,l))}function Eu(e,t){return e.map((l,n)=>n==0?{}:ke({},t,l))}function es(e,t,l,n){return ke({},t==0?l:n,e)}function Fr(e,t,l){return t==null?Jn:[t,l]}var Pu=Fr;function Mu(e,t,l){
return t==null?Jn:Bl(t,l,ss,!0)}function Dr(e,t,l,n){return t==null?Jn:Jl(t,l,e.scales[n].log,!1)}var Au=Dr;function $r(e,t,l,n){return t==null?Jn:is(t,l,e.scales[n].log,!1)}var _u=$r;function Lu(e,t,l,n,i){
let r=qe(Mo(e),Mo(t)),a=t-e,c=Tt(i/n*a,l);do{let h=l[c],d=n*h/a;if(d>=i&&r+(h<5?Xt.get(h):0)<=17)return[h,d]}while(++c<l.length);return[0,0]}function jo(e){let t,l;return e=e.replace(/(\d+)px/,(n,i)=>(t=
De((l=+i)*oe))+"px"),[e,t,l]}function ku(e){e.show&&[e.font,e.labelFont].forEach(t=>{let l=he(t[2]*oe,1);t[0]=t[0].replace(/[0-9.]+px/,l+"px"),t[1]=l})}function ve(e,t,l){let n={mode:ie(e.mode,1)},i=n.
mode;function r(s,o,u,f){let p=o.valToPct(s);return f+u*(o.dir==-1?1-p:p)}function a(s,o,u,f){let p=o.valToPct(s);return f+u*(o.dir==-1?p:1-p)}function c(s,o,u,f){return o.ori==0?r(s,o,u,f):a(s,o,u,f)}
n.valToPosH=r,n.valToPosV=a;let h=!1;n.status=0;let d=n.root=pt(Oa);if(e.id!=null&&(d.id=e.id),st(d,e.class),e.title){let s=pt(Ia,d);s.textContent=e.title}let g=xt("canvas"),m=n.ctx=g.getContext("2d"),
v=pt(Ha,d);bn("click",v,s=>{s.target===_&&(pe!=$n||ye!=Nn)&&Ue.click(n,s)},!0);let M=n.under=pt(Wa,v);v.appendChild(g);let _=n.over=pt(Ua,v);e=Kn(e);let C=+ie(e.pxAlign,1),z=Go(C);(e.plugins||[]).forEach(
s=>{s.opts&&(e=s.opts(n,e)||e)});let D=e.ms||.001,T=n.series=i==1?Ko(e.series||[],Vo,Uo,!1):Eu(e.series||[null],Wo),V=n.axes=Ko(e.axes||[],Oo,Io,!0),L=n.scales={},x=n.bands=e.bands||[];x.forEach(s=>{s.
fill=ee(s.fill||null),s.dir=ie(s.dir,-1)});let w=i==2?T[1].facets[0].scale:T[0].scale,E={axes:va,series:da},N=(e.drawOrder||["axes","series"]).map(s=>E[s]);function H(s){let o=s.distr==3?u=>It(u>0?u:s.
clamp(n,u,s.min,s.max,s.key)):s.distr==4?u=>Hi(u,s.asinh):s.distr==100?u=>s.fwd(u):u=>u;return u=>{let f=o(u),{_min:p,_max:b}=s,y=b-p;return(f-p)/y}}function Y(s){let o=L[s];if(o==null){let u=(e.scales||
pl)[s]||pl;if(u.from!=null){Y(u.from);let f=ke({},L[u.from],u,{key:s});f.valToPct=H(f),L[s]=f}else{o=L[s]=ke({},s==w?Tr:hu,u),o.key=s;let f=o.time,p=o.range,b=Qt(p);if((s!=w||i==2&&!f)&&(b&&(p[0]==null||
p[1]==null)&&(p={min:p[0]==null?To:{mode:1,hard:p[0],soft:p[0]},max:p[1]==null?To:{mode:1,hard:p[1],soft:p[1]}},b=!1),!b&&jl(p))){let y=p;p=(P,A,R)=>A==null?Jn:Bl(A,R,y)}o.range=ee(p||(f?Pu:s==w?o.distr==
3?Au:o.distr==4?_u:Fr:o.distr==3?Dr:o.distr==4?$r:Mu)),o.auto=ee(b?!1:o.auto),o.clamp=ee(o.clamp||fu),o._min=o._max=null,o.valToPct=H(o)}}}Y("x"),Y("y"),i==1&&T.forEach(s=>{Y(s.scale)}),V.forEach(s=>{
Y(s.scale)});for(let s in e.scales)Y(s);let k=L[w],q=k.distr,I,J;k.ori==0?(st(d,Va),I=r,J=a):(st(d,za),I=a,J=r);let W={};for(let s in L){let o=L[s];(o.min!=null||o.max!=null)&&(W[s]={min:o.min,max:o.max},
o.min=o.max=null)}let te=e.tzDate||(s=>new Date(De(s/D))),G=e.fmtDate||as,Ze=D==1?Vc(te):Hc(te),we=Do(te,Fo(D==1?Oc:Ic,G)),ne=No(te,$o(Uc,G)),ce=[],Q=n.legend=ke({},Yc,e.legend),U=n.cursor=ke({},Qc,{drag:{
y:i==2}},e.cursor),Ce=Q.show,Ge=U.show,Se=Q.markers;Q.idxs=ce,Se.width=ee(Se.width),Se.dash=ee(Se.dash),Se.stroke=ee(Se.stroke),Se.fill=ee(Se.fill);let re,gt,et,Ee=[],Pt=[],Nt,at=!1,Wt={};if(Q.live){let s=T[1]?
T[1].values:null;at=s!=null,Nt=at?s(n,1,0):{_:0};for(let o in Nt)Wt[o]=ns}if(Ce)if(re=xt("table",ja,d),et=xt("tbody",null,re),Q.mount(n,re),at){gt=xt("thead",null,re,et);let s=xt("tr",null,gt);xt("th",
null,s);for(var yn in Nt)xt("th",co,s).textContent=yn}else st(re,Za),Q.live&&st(re,qa);let xn={show:!0},Xn={show:!1};function wl(s,o){if(o==0&&(at||!Q.live||i==2))return Jn;let u=[],f=xt("tr",Qa,et,et.
childNodes[o]);st(f,s.class),s.show||st(f,gn);let p=xt("th",null,f);if(Se.show){let P=pt(Xa,p);if(o>0){let A=Se.width(n,o);A&&(P.style.border=A+"px "+Se.dash(n,o)+" "+Se.stroke(n,o)),P.style.background=
Se.fill(n,o)}}let b=pt(co,p);s.label instanceof HTMLElement?b.appendChild(s.label):b.textContent=s.label,o>0&&(Se.show||(b.style.color=s.width>0?Se.stroke(n,o):Se.fill(n,o)),Ye("click",p,P=>{if(U._lock)
return;rn(P);let A=T.indexOf(s);if((P.ctrlKey||P.metaKey)!=Q.isolate){let R=T.some((F,O)=>O>0&&O!=A&&F.show);T.forEach((F,O)=>{O>0&&_t(O,R?O==A?xn:Xn:xn,!0,_e.setSeries)})}else _t(A,{show:!s.show},!0,
_e.setSeries)},!1),Mn&&Ye(po,p,P=>{U._lock||(rn(P),_t(T.indexOf(s),Vn,!0,_e.setSeries))},!1));for(var y in Nt){let P=xt("td",ec,f);P.textContent="--",u.push(P)}return[f,u]}let tn=new Map;function Ye(s,o,u,f=!0){
let p=tn.get(o)||{},b=U.bind[s](n,o,u,f);b&&(bn(s,o,p[s]=b),tn.set(o,p))}function Tn(s,o,u){let f=tn.get(o)||{};for(let p in f)(s==null||p==s)&&(Ki(p,o,f[p]),delete f[p]);s==null&&tn.delete(o)}let Ot=0,
nn=0,Z=0,$=0,de=0,Re=0,En=de,ln=Re,Mt=Z,sn=$,tt=0,ct=0,Qe=0,bt=0;n.bbox={};let hi=!1,Sl=!1,Pn=!1,on=!1,yl=!1,ut=!1;function di(s,o,u){(u||s!=n.width||o!=n.height)&&Ms(s,o),Cn(!1),Pn=!0,Sl=!0,Rn()}function Ms(s,o){
n.width=Ot=Z=s,n.height=nn=$=o,de=Re=0,oa(),ra();let u=n.bbox;tt=u.left=pn(de*oe,.5),ct=u.top=pn(Re*oe,.5),Qe=u.width=pn(Z*oe,.5),bt=u.height=pn($*oe,.5)}let la=3;function ia(){let s=!1,o=0;for(;!s;){
o++;let u=ga(o),f=ba(o);s=o==la||u&&f,s||(Ms(n.width,n.height),Sl=!0)}}function sa({width:s,height:o}){di(s,o)}n.setSize=sa;function oa(){let s=!1,o=!1,u=!1,f=!1;V.forEach((p,b)=>{if(p.show&&p._show){
let{side:y,_size:P}=p,A=y%2,R=p.label!=null?p.labelSize:0,F=P+R;F>0&&(A?(Z-=F,y==3?(de+=F,f=!0):u=!0):($-=F,y==0?(Re+=F,s=!0):o=!0))}}),an[0]=s,an[1]=u,an[2]=o,an[3]=f,Z-=Ut[1]+Ut[3],de+=Ut[3],$-=Ut[2]+
Ut[0],Re+=Ut[0]}function ra(){let s=de+Z,o=Re+$,u=de,f=Re;function p(b,y){switch(b){case 1:return s+=y,s-y;case 2:return o+=y,o-y;case 3:return u-=y,u+y;case 0:return f-=y,f+y}}V.forEach((b,y)=>{if(b.
show&&b._show){let P=b.side;b._pos=p(P,b._size),b.label!=null&&(b._lpos=p(P,b.labelSize))}})}if(U.dataIdx==null){let s=U.hover,o=s.skip=new Set(s.skip??[]);o.add(void 0);let u=s.prox=ee(s.prox),f=s.bias??=
0;U.dataIdx=(p,b,y,P)=>{if(b==0)return y;let A=y,R=u(p,b,y,P)??fe,F=R>=0&&R<fe,O=k.ori==0?Z:$,j=U.left,se=t[0],le=t[b];if(o.has(le[y])){A=null;let X=null,K=null,B;if(f==0||f==-1)for(B=y;X==null&&B-- >
0;)o.has(le[B])||(X=B);if(f==0||f==1)for(B=y;K==null&&B++<le.length;)o.has(le[B])||(K=B);if(X!=null||K!=null)if(F){let ge=X==null?-1/0:I(se[X],k,O,0),Me=K==null?1/0:I(se[K],k,O,0),He=j-ge,ue=Me-j;He<=
ue?He<=R&&(A=X):ue<=R&&(A=K)}else A=K==null?X:X==null?K:y-X<=K-y?X:K}else F&&$e(j-I(se[y],k,O,0))>R&&(A=null);return A}}let rn=s=>{U.event=s};U.idxs=ce,U._lock=!1;let Be=U.points;Be.show=ee(Be.show),Be.
size=ee(Be.size),Be.stroke=ee(Be.stroke),Be.width=ee(Be.width),Be.fill=ee(Be.fill);let At=n.focus=ke({},e.focus||{alpha:.3},U.focus),Mn=At.prox>=0,An=Mn&&Be.one,ft=[],_n=[],Ln=[];function As(s,o){let u=Be.
show(n,o);if(u instanceof HTMLElement)return st(u,Ka),st(u,s.class),Dt(u,-10,-10,Z,$),_.insertBefore(u,ft[o]),u}function _s(s,o){if(i==1||o>0){let u=i==1&&L[s.scale].time,f=s.value;s.value=u?Lo(f)?No(
te,$o(f,G)):f||ne:f||au,s.label=s.label||(u?eu:Xc)}if(An||o>0){s.width=s.width==null?1:s.width,s.paths=s.paths||xu||hc,s.fillTo=ee(s.fillTo||du),s.pxAlign=+ie(s.pxAlign,C),s.pxRound=Go(s.pxAlign),s.stroke=
ee(s.stroke||null),s.fill=ee(s.fill||null),s._stroke=s._fill=s._paths=s._focus=null;let u=cu(qe(1,s.width),1),f=s.points=ke({},{size:u,width:qe(1,u*.2),stroke:s.stroke,space:u*2,paths:Tu,_stroke:null,
_fill:null},s.points);f.show=ee(f.show),f.filter=ee(f.filter),f.fill=ee(f.fill),f.stroke=ee(f.stroke),f.paths=ee(f.paths),f.pxAlign=s.pxAlign}if(Ce){let u=wl(s,o);Ee.splice(o,0,u[0]),Pt.splice(o,0,u[1]),
Q.values.push(null)}if(Ge){ce.splice(o,0,null);let u=null;An?o==0&&(u=As(s,o)):o>0&&(u=As(s,o)),ft.splice(o,0,u),_n.splice(o,0,0),Ln.splice(o,0,0)}Ie("addSeries",o)}function aa(s,o){o=o??T.length,s=i==
1?es(s,o,Vo,Uo):es(s,o,{},Wo),T.splice(o,0,s),_s(T[o],o)}n.addSeries=aa;function ca(s){if(T.splice(s,1),Ce){Q.values.splice(s,1),Pt.splice(s,1);let o=Ee.splice(s,1)[0];Tn(null,o.firstChild),o.remove()}
Ge&&(ce.splice(s,1),ft.splice(s,1)[0].remove(),_n.splice(s,1),Ln.splice(s,1)),Ie("delSeries",s)}n.delSeries=ca;let an=[!1,!1,!1,!1];function ua(s,o){if(s._show=s.show,s.show){let u=s.side%2,f=L[s.scale];
f==null&&(s.scale=u?T[1].scale:w,f=L[s.scale]);let p=f.time;s.size=ee(s.size),s.space=ee(s.space),s.rotate=ee(s.rotate),Qt(s.incrs)&&s.incrs.forEach(y=>{!Xt.has(y)&&Xt.set(y,ir(y))}),s.incrs=ee(s.incrs||
(f.distr==2?Dc:p?D==1?Nc:zc:mn)),s.splits=ee(s.splits||(p&&f.distr==1?Ze:f.distr==3?qi:f.distr==4?lu:nu)),s.stroke=ee(s.stroke),s.grid.stroke=ee(s.grid.stroke),s.ticks.stroke=ee(s.ticks.stroke),s.border.
stroke=ee(s.border.stroke);let b=s.values;s.values=Qt(b)&&!Qt(b[0])?ee(b):p?Qt(b)?Do(te,Fo(b,G)):Lo(b)?Wc(te,b):b||we:b||tu,s.filter=ee(s.filter||(f.distr>=3&&f.log==10?ou:f.distr==3&&f.log==2?ru:nr)),
s.font=jo(s.font),s.labelFont=jo(s.labelFont),s._size=s.size(n,null,o,0),s._space=s._rotate=s._incrs=s._found=s._splits=s._values=null,s._size>0&&(an[o]=!0,s._el=pt(Ba,v))}}function el(s,o,u,f){let[p,
b,y,P]=u,A=o%2,R=0;return A==0&&(P||b)&&(R=o==0&&!p||o==2&&!y?De(Oo.size/3):0),A==1&&(p||y)&&(R=o==1&&!b||o==3&&!P?De(Io.size/2):0),R}let Ls=n.padding=(e.padding||[el,el,el,el]).map(s=>ee(ie(s,el))),Ut=n.
_padding=Ls.map((s,o)=>s(n,o,an,0)),We,Ne=null,Oe=null,xl=i==1?T[0].idxs:null,vt=null,tl=!1;function ks(s,o){if(t=s??[],n.data=n._data=t,i==2){We=0;for(let u=1;u<T.length;u++)We+=t[u][0].length}else{t.
length==0&&(n.data=n._data=t=[[]]),vt=t[0],We=vt.length;let u=t;if(q==2){u=t.slice();let f=u[0]=Array(We);for(let p=0;p<We;p++)f[p]=p}n._data=t=u}if(Cn(!0),Ie("setData"),q==2&&(Pn=!0),o!==!1){let u=k;
u.auto(n,tl)?pi():Gt(w,u.min,u.max),on=on||U.left>=0,ut=!0,Rn()}}n.setData=ks;function pi(){tl=!0;let s,o;i==1&&(We>0?(Ne=xl[0]=0,Oe=xl[1]=We-1,s=t[0][Ne],o=t[0][Oe],q==2?(s=Ne,o=Oe):s==o&&(q==3?[s,o]=
Jl(s,s,k.log,!1):q==4?[s,o]=is(s,s,k.log,!1):k.time?o=s+De(86400/D):[s,o]=Bl(s,o,ss,!0))):(Ne=xl[0]=s=null,Oe=xl[1]=o=null)),Gt(w,s,o)}let Tl,kn,mi,gi,bi,vi,wi,Si,yi,Xe;function Cs(s,o,u,f,p,b){s??=fo,
u??=rs,f??="butt",p??=fo,b??="round",s!=Tl&&(m.strokeStyle=Tl=s),p!=kn&&(m.fillStyle=kn=p),o!=mi&&(m.lineWidth=mi=o),b!=bi&&(m.lineJoin=bi=b),f!=vi&&(m.lineCap=vi=f),u!=gi&&m.setLineDash(gi=u)}function Rs(s,o,u,f){
o!=kn&&(m.fillStyle=kn=o),s!=wi&&(m.font=wi=s),u!=Si&&(m.textAlign=Si=u),f!=yi&&(m.textBaseline=yi=f)}function xi(s,o,u,f,p=0){if(f.length>0&&s.auto(n,tl)&&(o==null||o.min==null)){let b=ie(Ne,0),y=ie(
Oe,f.length-1),P=u.min==null?oc(f,b,y,p,s.distr==3):[u.min,u.max];s.min=Et(s.min,u.min=P[0]),s.max=qe(s.max,u.max=P[1])}}let Fs={min:null,max:null};function fa(){for(let f in L){let p=L[f];W[f]==null&&
(p.min==null||W[w]!=null&&p.auto(n,tl))&&(W[f]=Fs)}for(let f in L){let p=L[f];W[f]==null&&p.from!=null&&W[p.from]!=null&&(W[f]=Fs)}W[w]!=null&&Cn(!0);let s={};for(let f in W){let p=W[f];if(p!=null){let b=s[f]=
Kn(L[f],mc);if(p.min!=null)ke(b,p);else if(f!=w||i==2)if(We==0&&b.from==null){let y=b.range(n,null,null,f);b.min=y[0],b.max=y[1]}else b.min=fe,b.max=-fe}}if(We>0){T.forEach((f,p)=>{if(i==1){let b=f.scale,
y=W[b];if(y==null)return;let P=s[b];if(p==0){let A=P.range(n,P.min,P.max,b);P.min=A[0],P.max=A[1],Ne=Tt(P.min,t[0]),Oe=Tt(P.max,t[0]),Oe-Ne>1&&(t[0][Ne]<P.min&&Ne++,t[0][Oe]>P.max&&Oe--),f.min=vt[Ne],
f.max=vt[Oe]}else f.show&&f.auto&&xi(P,y,f,t[p],f.sorted);f.idxs[0]=Ne,f.idxs[1]=Oe}else if(p>0&&f.show&&f.auto){let[b,y]=f.facets,P=b.scale,A=y.scale,[R,F]=t[p],O=s[P],j=s[A];O!=null&&xi(O,W[P],b,R,b.
sorted),j!=null&&xi(j,W[A],y,F,y.sorted),f.min=y.min,f.max=y.max}});for(let f in s){let p=s[f],b=W[f];if(p.from==null&&(b==null||b.min==null)){let y=p.range(n,p.min==fe?null:p.min,p.max==-fe?null:p.max,
f);p.min=y[0],p.max=y[1]}}}for(let f in s){let p=s[f];if(p.from!=null){let b=s[p.from];if(b.min==null)p.min=p.max=null;else{let y=p.range(n,b.min,b.max,f);p.min=y[0],p.max=y[1]}}}let o={},u=!1;for(let f in s){
let p=s[f],b=L[f];if(b.min!=p.min||b.max!=p.max){b.min=p.min,b.max=p.max;let y=b.distr;b._min=y==3?It(b.min):y==4?Hi(b.min,b.asinh):y==100?b.fwd(b.min):b.min,b._max=y==3?It(b.max):y==4?Hi(b.max,b.asinh):
y==100?b.fwd(b.max):b.max,o[f]=u=!0}}if(u){T.forEach((f,p)=>{i==2?p>0&&o.y&&(f._paths=null):o[f.scale]&&(f._paths=null)});for(let f in o)Pn=!0,Ie("setScale",f);Ge&&U.left>=0&&(on=ut=!0)}for(let f in W)
W[f]=null}function ha(s){let o=ji(Ne-1,0,We-1),u=ji(Oe+1,0,We-1);for(;s[o]==null&&o>0;)o--;for(;s[u]==null&&u<We-1;)u++;return[o,u]}function da(){if(We>0){let s=T.some(o=>o._focus)&&Xe!=At.alpha;s&&(m.
globalAlpha=Xe=At.alpha),T.forEach((o,u)=>{if(u>0&&o.show&&(Ds(u,!1),Ds(u,!0),o._paths==null)){let f=Xe;Xe!=o.alpha&&(m.globalAlpha=Xe=o.alpha);let p=i==2?[0,t[u][0].length-1]:ha(t[u]);o._paths=o.paths(
n,u,p[0],p[1]),Xe!=f&&(m.globalAlpha=Xe=f)}}),T.forEach((o,u)=>{if(u>0&&o.show){let f=Xe;Xe!=o.alpha&&(m.globalAlpha=Xe=o.alpha),o._paths!=null&&$s(u,!1);{let p=o._paths!=null?o._paths.gaps:null,b=o.points.
show(n,u,Ne,Oe,p),y=o.points.filter(n,u,b,p);(b||y)&&(o.points._paths=o.points.paths(n,u,Ne,Oe,y),$s(u,!0))}Xe!=f&&(m.globalAlpha=Xe=f),Ie("drawSeries",u)}}),s&&(m.globalAlpha=Xe=1)}}function Ds(s,o){
let u=o?T[s].points:T[s];u._stroke=u.stroke(n,s),u._fill=u.fill(n,s)}function $s(s,o){let u=o?T[s].points:T[s],{stroke:f,fill:p,clip:b,flags:y,_stroke:P=u._stroke,_fill:A=u._fill,_width:R=u.width}=u._paths;
R=he(R*oe,3);let F=null,O=R%2/2;o&&A==null&&(A=R>0?"#fff":P);let j=u.pxAlign==1&&O>0;if(j&&m.translate(O,O),!o){let se=tt-R/2,le=ct-R/2,X=Qe+R,K=bt+R;F=new Path2D,F.rect(se,le,X,K)}o?Ti(P,R,u.dash,u.cap,
A,f,p,y,b):pa(s,P,R,u.dash,u.cap,A,f,p,y,F,b),j&&m.translate(-O,-O)}function pa(s,o,u,f,p,b,y,P,A,R,F){let O=!1;A!=0&&x.forEach((j,se)=>{if(j.series[0]==s){let le=T[j.series[1]],X=t[j.series[1]],K=(le.
_paths||pl).band;Qt(K)&&(K=j.dir==1?K[0]:K[1]);let B,ge=null;le.show&&K&&ac(X,Ne,Oe)?(ge=j.fill(n,se)||b,B=le._paths.clip):K=null,Ti(o,u,f,p,ge,y,P,A,R,F,B,K),O=!0}}),O||Ti(o,u,f,p,b,y,P,A,R,F)}let Ns=jn|
Qi;function Ti(s,o,u,f,p,b,y,P,A,R,F,O){Cs(s,o,u,f,p),(A||R||O)&&(m.save(),A&&m.clip(A),R&&m.clip(R)),O?(P&Ns)==Ns?(m.clip(O),F&&m.clip(F),Pl(p,y),El(s,b,o)):P&Qi?(Pl(p,y),m.clip(O),El(s,b,o)):P&jn&&(m.
save(),m.clip(O),F&&m.clip(F),Pl(p,y),m.restore(),El(s,b,o)):(Pl(p,y),El(s,b,o)),(A||R||O)&&m.restore()}function El(s,o,u){u>0&&(o instanceof Map?o.forEach((f,p)=>{m.strokeStyle=Tl=p,m.stroke(f)}):o!=
null&&s&&m.stroke(o))}function Pl(s,o){o instanceof Map?o.forEach((u,f)=>{m.fillStyle=kn=f,m.fill(u)}):o!=null&&s&&m.fill(o)}function ma(s,o,u,f){let p=V[s],b;if(f<=0)b=[0,0];else{let y=p._space=p.space(
n,s,o,u,f),P=p._incrs=p.incrs(n,s,o,u,f,y);b=Lu(o,u,P,f,y)}return p._found=b}function Ei(s,o,u,f,p,b,y,P,A,R){let F=y%2/2;C==1&&m.translate(F,F),Cs(P,y,A,R,P),m.beginPath();let O,j,se,le,X=p+(f==0||f==
3?-b:b);u==0?(j=p,le=X):(O=p,se=X);for(let K=0;K<s.length;K++)o[K]!=null&&(u==0?O=se=s[K]:j=le=s[K],m.moveTo(O,j),m.lineTo(se,le));m.stroke(),C==1&&m.translate(-F,-F)}function ga(s){let o=!0;return V.
forEach((u,f)=>{if(!u.show)return;let p=L[u.scale];if(p.min==null){u._show&&(o=!1,u._show=!1,Cn(!1));return}else u._show||(o=!1,u._show=!0,Cn(!1));let b=u.side,y=b%2,{min:P,max:A}=p,[R,F]=ma(f,P,A,y==
0?Z:$);if(F==0)return;let O=p.distr==2,j=u._splits=u.splits(n,f,P,A,R,F,O),se=p.distr==2?j.map(B=>vt[B]):j,le=p.distr==2?vt[j[1]]-vt[j[0]]:R,X=u._values=u.values(n,u.filter(n,se,f,F,le),f,F,le);u._rotate=
b==2?u.rotate(n,X,f,F):0;let K=u._size;u._size=mt(u.size(n,X,f,s)),K!=null&&u._size!=K&&(o=!1)}),o}function ba(s){let o=!0;return Ls.forEach((u,f)=>{let p=u(n,f,an,s);p!=Ut[f]&&(o=!1),Ut[f]=p}),o}function va(){
for(let s=0;s<V.length;s++){let o=V[s];if(!o.show||!o._show)continue;let u=o.side,f=u%2,p,b,y=o.stroke(n,s),P=u==0||u==3?-1:1,[A,R]=o._found;if(o.label!=null){let Ke=o.labelGap*P,it=De((o._lpos+Ke)*oe);
Rs(o.labelFont[0],y,"center",u==2?"top":uo),m.save(),f==1?(p=b=0,m.translate(it,De(ct+bt/2)),m.rotate((u==3?-Wl:Wl)/2)):(p=De(tt+Qe/2),b=it);let fn=er(o.label)?o.label(n,s,A,R):o.label;m.fillText(fn,p,
b),m.restore()}if(R==0)continue;let F=L[o.scale],O=f==0?Qe:bt,j=f==0?tt:ct,se=o._splits,le=F.distr==2?se.map(Ke=>vt[Ke]):se,X=F.distr==2?vt[se[1]]-vt[se[0]]:A,K=o.ticks,B=o.border,ge=K.show?K.size:0,Me=De(
ge*oe),He=De((o.alignTo==2?o._size-ge-o.gap:o.gap)*oe),ue=o._rotate*-Wl/180,Ae=z(o._pos*oe),nt=(Me+He)*P,Je=Ae+nt;b=f==0?Je:0,p=f==1?Je:0;let ht=o.font[0],wt=o.align==1?Un:o.align==2?Vi:ue>0?Un:ue<0?Vi:
f==0?"center":u==3?Vi:Un,kt=ue||f==1?"middle":u==2?"top":uo;Rs(ht,y,wt,kt);let lt=o.font[1]*o.lineGap,dt=se.map(Ke=>z(c(Ke,F,O,j))),St=o._values;for(let Ke=0;Ke<St.length;Ke++){let it=St[Ke];if(it!=null){
f==0?p=dt[Ke]:b=dt[Ke],it=""+it;let fn=it.indexOf(`
`)==-1?[it]:it.split(/\n/gm);for(let je=0;je<fn.length;je++){let to=fn[je];ue?(m.save(),m.translate(p,b+je*lt),m.rotate(ue),m.fillText(to,0,0),m.restore()):m.fillText(to,p,b+je*lt)}}}K.show&&Ei(dt,K.filter(
n,le,s,R,X),f,u,Ae,Me,he(K.width*oe,3),K.stroke(n,s),K.dash,K.cap);let Ct=o.grid;Ct.show&&Ei(dt,Ct.filter(n,le,s,R,X),f,f==0?2:1,f==0?ct:tt,f==0?bt:Qe,he(Ct.width*oe,3),Ct.stroke(n,s),Ct.dash,Ct.cap),
B.show&&Ei([Ae],[1],f==0?1:0,f==0?1:2,f==1?ct:tt,f==1?bt:Qe,he(B.width*oe,3),B.stroke(n,s),B.dash,B.cap)}Ie("drawAxes")}function Cn(s){T.forEach((o,u)=>{u>0&&(o._paths=null,s&&(i==1?(o.min=null,o.max=
null):o.facets.forEach(f=>{f.min=null,f.max=null})))})}let Ml=!1,Pi=!1,nl=[];function wa(){Pi=!1;for(let s=0;s<nl.length;s++)Ie(...nl[s]);nl.length=0}function Rn(){Ml||(xc(Os),Ml=!0)}function Sa(s,o=!1){
Ml=!0,Pi=o,s(n),Os(),o&&nl.length>0&&queueMicrotask(wa)}n.batch=Sa;function Os(){if(hi&&(fa(),hi=!1),Pn&&(ia(),Pn=!1),Sl){if(be(M,Un,de),be(M,"top",Re),be(M,ul,Z),be(M,fl,$),be(_,Un,de),be(_,"top",Re),
be(_,ul,Z),be(_,fl,$),be(v,ul,Ot),be(v,fl,nn),g.width=De(Ot*oe),g.height=De(nn*oe),V.forEach(({_el:s,_show:o,_size:u,_pos:f,side:p})=>{if(s!=null)if(o){let b=p===3||p===0?u:0,y=p%2==1;be(s,y?"left":"t\
op",f-b),be(s,y?"width":"height",u),be(s,y?"top":"left",y?Re:de),be(s,y?"height":"width",y?$:Z),Ji(s,gn)}else st(s,gn)}),Tl=kn=mi=bi=vi=wi=Si=yi=gi=null,Xe=1,sl(!0),de!=En||Re!=ln||Z!=Mt||$!=sn){Cn(!1);
let s=Z/Mt,o=$/sn;if(Ge&&!on&&U.left>=0){U.left*=s,U.top*=o,Fn&&Dt(Fn,De(U.left),0,Z,$),Dn&&Dt(Dn,0,De(U.top),Z,$);for(let u=0;u<ft.length;u++){let f=ft[u];f!=null&&(_n[u]*=s,Ln[u]*=o,Dt(f,mt(_n[u]),mt(
Ln[u]),Z,$))}}if(me.show&&!yl&&me.left>=0&&me.width>0){me.left*=s,me.width*=s,me.top*=o,me.height*=o;for(let u in Ci)be(On,u,me[u])}En=de,ln=Re,Mt=Z,sn=$}Ie("setSize"),Sl=!1}Ot>0&&nn>0&&(m.clearRect(0,
0,g.width,g.height),Ie("drawClear"),N.forEach(s=>s()),Ie("draw")),me.show&&yl&&(Al(me),yl=!1),Ge&&on&&(un(null,!0,!1),on=!1),Q.show&&Q.live&&ut&&(Li(),ut=!1),h||(h=!0,n.status=1,Ie("ready")),tl=!1,Ml=
!1}n.redraw=(s,o)=>{Pn=o||!1,s!==!1?Gt(w,k.min,k.max):Rn()};function Mi(s,o){let u=L[s];if(u.from==null){if(We==0){let f=u.range(n,o.min,o.max,s);o.min=f[0],o.max=f[1]}if(o.min>o.max){let f=o.min;o.min=
o.max,o.max=f}if(We>1&&o.min!=null&&o.max!=null&&o.max-o.min<1e-16)return;s==w&&u.distr==2&&We>0&&(o.min=Tt(o.min,t[0]),o.max=Tt(o.max,t[0]),o.min==o.max&&o.max++),W[s]=o,hi=!0,Rn()}}n.setScale=Mi;let Ai,
_i,Fn,Dn,Vs,zs,$n,Nn,Is,Hs,pe,ye,Bt=!1,Ue=U.drag,Ve=Ue.x,ze=Ue.y;Ge&&(U.x&&(Ai=pt(Ya,_)),U.y&&(_i=pt(Ja,_)),k.ori==0?(Fn=Ai,Dn=_i):(Fn=_i,Dn=Ai),pe=U.left,ye=U.top);let me=n.select=ke({show:!0,over:!0,
left:0,width:0,top:0,height:0},e.select),On=me.show?pt(Ga,me.over?_:M):null;function Al(s,o){if(me.show){for(let u in s)me[u]=s[u],u in Ci&&be(On,u,s[u]);o!==!1&&Ie("setSelect")}}n.setSelect=Al;function ya(s){
if(T[s].show)Ce&&Ji(Ee[s],gn);else if(Ce&&st(Ee[s],gn),Ge){let u=An?ft[0]:ft[s];u!=null&&Dt(u,-10,-10,Z,$)}}function Gt(s,o,u){Mi(s,{min:o,max:u})}function _t(s,o,u,f){o.focus!=null&&Ma(s),o.show!=null&&
T.forEach((p,b)=>{b>0&&(s==b||s==null)&&(p.show=o.show,ya(b),i==2?(Gt(p.facets[0].scale,null,null),Gt(p.facets[1].scale,null,null)):Gt(p.scale,null,null),Rn())}),u!==!1&&Ie("setSeries",s,o),f&&ol("set\
Series",n,s,o)}n.setSeries=_t;function xa(s,o){ke(x[s],o)}function Ta(s,o){s.fill=ee(s.fill||null),s.dir=ie(s.dir,-1),o=o??x.length,x.splice(o,0,s)}function Ea(s){s==null?x.length=0:x.splice(s,1)}n.addBand=
Ta,n.setBand=xa,n.delBand=Ea;function Pa(s,o){T[s].alpha=o,Ge&&ft[s]!=null&&(ft[s].style.opacity=o),Ce&&Ee[s]&&(Ee[s].style.opacity=o)}let Vt,Yt,cn,Vn={focus:!0};function Ma(s){if(s!=cn){let o=s==null,
u=At.alpha!=1;T.forEach((f,p)=>{if(i==1||p>0){let b=o||p==0||p==s;f._focus=o?null:b,u&&Pa(p,b?1:At.alpha)}}),cn=s,u&&Rn()}}Ce&&Mn&&Ye(mo,re,s=>{U._lock||(rn(s),cn!=null&&_t(null,Vn,!0,_e.setSeries))});
function Lt(s,o,u){let f=L[o];u&&(s=s/oe-(f.ori==1?Re:de));let p=Z;f.ori==1&&(p=$,s=p-s),f.dir==-1&&(s=p-s);let b=f._min,y=f._max,P=s/p,A=b+(y-b)*P,R=f.distr;return R==3?Yn(10,A):R==4?uc(A,f.asinh):R==
100?f.bwd(A):A}function Aa(s,o){let u=Lt(s,w,o);return Tt(u,t[0],Ne,Oe)}n.valToIdx=s=>Tt(s,t[0]),n.posToIdx=Aa,n.posToVal=Lt,n.valToPos=(s,o,u)=>L[o].ori==0?r(s,L[o],u?Qe:Z,u?tt:0):a(s,L[o],u?bt:$,u?ct:
0),n.setCursor=(s,o,u)=>{pe=s.left,ye=s.top,un(null,o,u)};function Ws(s,o){be(On,Un,me.left=s),be(On,ul,me.width=o)}function Us(s,o){be(On,"top",me.top=s),be(On,fl,me.height=o)}let ll=k.ori==0?Ws:Us,il=k.
ori==1?Ws:Us;function _a(){if(Ce&&Q.live)for(let s=i==2?1:0;s<T.length;s++){if(s==0&&at)continue;let o=Q.values[s],u=0;for(let f in o)Pt[s][u++].firstChild.nodeValue=o[f]}}function Li(s,o){if(s!=null&&
(s.idxs?s.idxs.forEach((u,f)=>{ce[f]=u}):pc(s.idx)||ce.fill(s.idx),Q.idx=ce[0]),Ce&&Q.live){for(let u=0;u<T.length;u++)(u>0||i==1&&!at)&&La(u,ce[u]);_a()}ut=!1,o!==!1&&Ie("setLegend")}n.setLegend=Li;function La(s,o){
let u=T[s],f=s==0&&q==2?vt:t[s],p;at?p=u.values(n,s,o)??Wt:(p=u.value(n,o==null?null:f[o],s,o),p=p==null?Wt:{_:p}),Q.values[s]=p}function un(s,o,u){Is=pe,Hs=ye,[pe,ye]=U.move(n,pe,ye),U.left=pe,U.top=
ye,Ge&&(Fn&&Dt(Fn,De(pe),0,Z,$),Dn&&Dt(Dn,0,De(ye),Z,$));let f,p=Ne>Oe;Vt=fe,Yt=null;let b=k.ori==0?Z:$,y=k.ori==1?Z:$;if(pe<0||We==0||p){f=U.idx=null;for(let P=0;P<T.length;P++){let A=ft[P];A!=null&&
Dt(A,-10,-10,Z,$)}Mn&&_t(null,Vn,!0,s==null&&_e.setSeries),Q.live&&(ce.fill(f),ut=!0)}else{let P,A,R;i==1&&(P=k.ori==0?pe:ye,A=Lt(P,w),f=U.idx=Tt(A,t[0],Ne,Oe),R=I(t[0][f],k,b,0));let F=-10,O=-10,j=0,
se=0,le=!0,X="",K="";for(let B=i==2?1:0;B<T.length;B++){let ge=T[B],Me=ce[B],He=Me==null?null:i==1?t[B][Me]:t[B][1][Me],ue=U.dataIdx(n,B,f,A),Ae=ue==null?null:i==1?t[B][ue]:t[B][1][ue];if(ut=ut||Ae!=He||
ue!=Me,ce[B]=ue,B>0&&ge.show){let nt=ue==null?-10:ue==f?R:I(i==1?t[0][ue]:t[B][0][ue],k,b,0),Je=Ae==null?-10:J(Ae,i==1?L[ge.scale]:L[ge.facets[1].scale],y,0);if(Mn&&Ae!=null){let ht=k.ori==1?pe:ye,wt=$e(
At.dist(n,B,ue,Je,ht));if(wt<Vt){let kt=At.bias;if(kt!=0){let lt=Lt(ht,ge.scale),dt=Ae>=0?1:-1,St=lt>=0?1:-1;St==dt&&(St==1?kt==1?Ae>=lt:Ae<=lt:kt==1?Ae<=lt:Ae>=lt)&&(Vt=wt,Yt=B)}else Vt=wt,Yt=B}}if(ut||
An){let ht,wt;k.ori==0?(ht=nt,wt=Je):(ht=Je,wt=nt);let kt,lt,dt,St,Ct,Ke,it=!0,fn=Be.bbox;if(fn!=null){it=!1;let je=fn(n,B);dt=je.left,St=je.top,kt=je.width,lt=je.height}else dt=ht,St=wt,kt=lt=Be.size(
n,B);if(Ke=Be.fill(n,B),Ct=Be.stroke(n,B),An)B==Yt&&Vt<=At.prox&&(F=dt,O=St,j=kt,se=lt,le=it,X=Ke,K=Ct);else{let je=ft[B];je!=null&&(_n[B]=dt,Ln[B]=St,xo(je,kt,lt,it),So(je,Ke,Ct),Dt(je,mt(dt),mt(St),
Z,$))}}}}if(An){let B=At.prox,ge=cn==null?Vt<=B:Vt>B||Yt!=cn;if(ut||ge){let Me=ft[0];Me!=null&&(_n[0]=F,Ln[0]=O,xo(Me,j,se,le),So(Me,X,K),Dt(Me,mt(F),mt(O),Z,$))}}}if(me.show&&Bt)if(s!=null){let[P,A]=_e.
scales,[R,F]=_e.match,[O,j]=s.cursor.sync.scales,se=s.cursor.drag;if(Ve=se._x,ze=se._y,Ve||ze){let{left:le,top:X,width:K,height:B}=s.select,ge=s.scales[O].ori,Me=s.posToVal,He,ue,Ae,nt,Je,ht=P!=null&&
R(P,O),wt=A!=null&&F(A,j);ht&&Ve?(ge==0?(He=le,ue=K):(He=X,ue=B),Ae=L[P],nt=I(Me(He,O),Ae,b,0),Je=I(Me(He+ue,O),Ae,b,0),ll(Et(nt,Je),$e(Je-nt))):ll(0,b),wt&&ze?(ge==1?(He=le,ue=K):(He=X,ue=B),Ae=L[A],
nt=J(Me(He,j),Ae,y,0),Je=J(Me(He+ue,j),Ae,y,0),il(Et(nt,Je),$e(Je-nt))):il(0,y)}else Ri()}else{let P=$e(Is-Vs),A=$e(Hs-zs);if(k.ori==1){let j=P;P=A,A=j}Ve=Ue.x&&P>=Ue.dist,ze=Ue.y&&A>=Ue.dist;let R=Ue.
uni;R!=null?Ve&&ze&&(Ve=P>=R,ze=A>=R,!Ve&&!ze&&(A>P?ze=!0:Ve=!0)):Ue.x&&Ue.y&&(Ve||ze)&&(Ve=ze=!0);let F,O;Ve&&(k.ori==0?(F=$n,O=pe):(F=Nn,O=ye),ll(Et(F,O),$e(O-F)),ze||il(0,y)),ze&&(k.ori==1?(F=$n,O=
pe):(F=Nn,O=ye),il(Et(F,O),$e(O-F)),Ve||ll(0,b)),!Ve&&!ze&&(ll(0,0),il(0,0))}if(Ue._x=Ve,Ue._y=ze,s==null){if(u){if(eo!=null){let[P,A]=_e.scales;_e.values[0]=P!=null?Lt(k.ori==0?pe:ye,P):null,_e.values[1]=
A!=null?Lt(k.ori==1?pe:ye,A):null}ol(zi,n,pe,ye,Z,$,f)}if(Mn){let P=u&&_e.setSeries,A=At.prox;cn==null?Vt<=A&&_t(Yt,Vn,!0,P):Vt>A?_t(null,Vn,!0,P):Yt!=cn&&_t(Yt,Vn,!0,P)}}ut&&(Q.idx=f,Li()),o!==!1&&Ie(
"setCursor")}let Jt=null;Object.defineProperty(n,"rect",{get(){return Jt==null&&sl(!1),Jt}});function sl(s=!1){s?Jt=null:(Jt=_.getBoundingClientRect(),Ie("syncRect",Jt))}function Bs(s,o,u,f,p,b,y){U._lock||
Bt&&s!=null&&s.movementX==0&&s.movementY==0||(ki(s,o,u,f,p,b,y,!1,s!=null),s!=null?un(null,!0,!0):un(o,!0,!1))}function ki(s,o,u,f,p,b,y,P,A){if(Jt==null&&sl(!1),rn(s),s!=null)u=s.clientX-Jt.left,f=s.
clientY-Jt.top;else{if(u<0||f<0){pe=-10,ye=-10;return}let[R,F]=_e.scales,O=o.cursor.sync,[j,se]=O.values,[le,X]=O.scales,[K,B]=_e.match,ge=o.axes[0].side%2==1,Me=k.ori==0?Z:$,He=k.ori==1?Z:$,ue=ge?b:p,
Ae=ge?p:b,nt=ge?f:u,Je=ge?u:f;if(le!=null?u=K(R,le)?c(j,L[R],Me,0):-10:u=Me*(nt/ue),X!=null?f=B(F,X)?c(se,L[F],He,0):-10:f=He*(Je/Ae),k.ori==1){let ht=u;u=f,f=ht}}A&&(o==null||o.cursor.event.type==zi)&&
((u<=1||u>=Z-1)&&(u=pn(u,Z)),(f<=1||f>=$-1)&&(f=pn(f,$))),P?(Vs=u,zs=f,[$n,Nn]=U.move(n,u,f)):(pe=u,ye=f)}let Ci={width:0,height:0,left:0,top:0};function Ri(){Al(Ci,!1)}let Gs,Ys,Js,Ks;function js(s,o,u,f,p,b,y){
Bt=!0,Ve=ze=Ue._x=Ue._y=!1,ki(s,o,u,f,p,b,y,!0,!1),s!=null&&(Ye(Ii,Gi,qs,!1),ol(ho,n,$n,Nn,Z,$,null));let{left:P,top:A,width:R,height:F}=me;Gs=P,Ys=A,Js=R,Ks=F}function qs(s,o,u,f,p,b,y){Bt=Ue._x=Ue._y=
!1,ki(s,o,u,f,p,b,y,!1,!0);let{left:P,top:A,width:R,height:F}=me,O=R>0||F>0,j=Gs!=P||Ys!=A||Js!=R||Ks!=F;if(O&&j&&Al(me),Ue.setScale&&O&&j){let se=P,le=R,X=A,K=F;if(k.ori==1&&(se=A,le=F,X=P,K=R),Ve&&Gt(
w,Lt(se,w),Lt(se+le,w)),ze)for(let B in L){let ge=L[B];B!=w&&ge.from==null&&ge.min!=fe&&Gt(B,Lt(X+K,B),Lt(X,B))}Ri()}else U.lock&&(U._lock=!U._lock,un(o,!0,s!=null));s!=null&&(Tn(Ii,Gi),ol(Ii,n,pe,ye,
Z,$,null))}function ka(s,o,u,f,p,b,y){if(U._lock)return;rn(s);let P=Bt;if(Bt){let A=!0,R=!0,F=10,O,j;k.ori==0?(O=Ve,j=ze):(O=ze,j=Ve),O&&j&&(A=pe<=F||pe>=Z-F,R=ye<=F||ye>=$-F),O&&A&&(pe=pe<$n?0:Z),j&&
R&&(ye=ye<Nn?0:$),un(null,!0,!0),Bt=!1}pe=-10,ye=-10,ce.fill(null),un(null,!0,!0),P&&(Bt=P)}function Zs(s,o,u,f,p,b,y){U._lock||(rn(s),pi(),Ri(),s!=null&&ol(go,n,pe,ye,Z,$,null))}function Qs(){V.forEach(
ku),di(n.width,n.height,!0)}bn(Ul,Gn,Qs);let zn={};zn.mousedown=js,zn.mousemove=Bs,zn.mouseup=qs,zn.dblclick=Zs,zn.setSeries=(s,o,u,f)=>{let p=_e.match[2];u=p(n,o,u),u!=-1&&_t(u,f,!0,!1)},Ge&&(Ye(ho,_,
js),Ye(zi,_,Bs),Ye(po,_,s=>{rn(s),sl(!1)}),Ye(mo,_,ka),Ye(go,_,Zs),Xi.add(n),n.syncRect=sl);let _l=n.hooks=e.hooks||{};function Ie(s,o,u){Pi?nl.push([s,o,u]):s in _l&&_l[s].forEach(f=>{f.call(null,n,o,
u)})}(e.plugins||[]).forEach(s=>{for(let o in s.hooks)_l[o]=(_l[o]||[]).concat(s.hooks[o])});let Xs=(s,o,u)=>u,_e=ke({key:null,setSeries:!1,filters:{pub:Ao,sub:Ao},scales:[w,T[1]?T[1].scale:null],match:[
_o,_o,Xs],values:[null,null]},U.sync);_e.match.length==2&&_e.match.push(Xs),U.sync=_e;let eo=_e.key,Fi=Er(eo);function ol(s,o,u,f,p,b,y){_e.filters.pub(s,o,u,f,p,b,y)&&Fi.pub(s,o,u,f,p,b,y)}Fi.sub(n);
function Ca(s,o,u,f,p,b,y){_e.filters.sub(s,o,u,f,p,b,y)&&zn[s](null,o,u,f,p,b,y)}n.pub=Ca;function Ra(){Fi.unsub(n),Xi.delete(n),tn.clear(),Ki(Ul,Gn,Qs),d.remove(),re?.remove(),Ie("destroy")}n.destroy=
Ra;function Di(){Ie("init",e,t),ks(t||e.data,!1),W[w]?Mi(w,W[w]):pi(),yl=me.show&&(me.width>0||me.height>0),on=ut=!0,di(e.width,e.height)}return T.forEach(_s),V.forEach(ua),l?l instanceof HTMLElement?
(l.appendChild(d),Di()):l(n,Di):Di(),n}ve.assign=ke;ve.fmtNum=os;ve.rangeNum=Bl;ve.rangeLog=Jl;ve.rangeAsinh=is;ve.orient=wn;ve.pxRatio=oe;ve.join=yc;ve.fmtDate=as,ve.tzDate=Rc;ve.sync=Er;{ve.addGap=pu,
ve.clipGaps=ql;let e=ve.paths={points:kr};e.linear=Rr,e.stepped=bu,e.bars=vu,e.spline=Su}var Cu=[[Array.from({length:90},(e,t)=>1+t/10),1],[[1,2,3,4,5,6,7,8,9],1],[[1,2,5],1],[[1,3],1],...[1,2,3,5,10,20,50,200].map(e=>[[1],e])],Nr=324;function ms(e,t,l){for(let[n,i]of Cu){let r=[],a=Math.
floor(Math.max(e,-Nr)/i)*i;for(let h=a;h<=Math.min(t,Nr);h+=i)r.push(...n.map(d=>h+Math.log10(d)));let c=r.filter(h=>h>=e&&h<=t);if(c.slice(1).every((h,d)=>h-(c[d]??0)>=l))return c}return[]}function gs(e){
let t=e.every(l=>Math.abs(l)<=5);return e.map(l=>{let n=Number((10**l).toPrecision(3));return t?`${n}`:n.toExponential().replace("+","").replace("-","\u2212")})}var ei='12px system-ui, "Liberation Sans", sans-serif';function Te(e){return getComputedStyle(document.documentElement).getPropertyValue(`--${e}`)}var gl=class e{constructor(t){this.plot=t;this.context=
t.ctx,this.width=t.bbox.width/ve.pxRatio,this.height=t.bbox.height/ve.pxRatio}plot;context;width;height;static with(t,l){let{ctx:n,bbox:i}=t;n.save(),n.setTransform(ve.pxRatio,0,0,ve.pxRatio,i.left,i.
top),n.font=ei,n.textBaseline="middle",l(new e(t)),n.restore()}x(t){return this.plot.valToPos(t,"x")}y(t){return this.plot.valToPos(t,"y")}line(t,l,n=1,i=[]){let{context:r}=this;r.strokeStyle=l,r.lineWidth=
n,r.setLineDash(i),r.beginPath();for(let[a,c]of t)r.lineTo(a,c);r.stroke()}vertical(t,l,n,i,r=[]){let a=[l,n].map(c=>[t,c]);this.line(a,i,1,r)}horizontal(t,l,n,i,r=[]){let a=[l,n].map(c=>[c,t]);this.line(
a,i,1,r)}text(t,[l,n],i,r,a=1/0){let{context:c}=this,h=[...t].slice(0,100),d=t;for(;c.measureText(d).width>a&&h.pop();)d=`${h.join("")}\u2026`;c.textAlign=i,c.fillStyle=r,c.fillText(d,l,n)}};function Sn(e,t=1.75){let l=()=>Te(e);return{stroke:l,width:t,pxAlign:0,points:{show:i=>i.data[0].length===1,fill:l}}}function ti(e,t){let l=()=>Te(e);return{stroke:l,pxAlign:0,paths:()=>null,points:{
show:!0,size:t,width:0,fill:l}}}function Or(e){let t={show:!0,stroke:()=>Te("axis"),width:1};return{stroke:()=>Te("ink"),font:ei,labelFont:ei,labelSize:18,gap:3,border:t,ticks:{...t,size:4},grid:{show:!1},
...e}}var $t=class{constructor(t,l){this.stage=t;this.kind=l;this.path=t.path,this.element=S("figure",{},S("figcaption",{},l.title),this.frame),this.overlay.append(this.marker,this.tooltip),Rl(this.frame,
t.signal,()=>this.plot&&this.draw()),t.signal.addEventListener("abort",()=>this.plot?.destroy())}stage;kind;element;overlay=S("div",{class:"overlay"});frame=S("div",{class:"frame",role:"img"});marker=S(
"div",{class:"marker"});tooltip=S("div",{class:"tooltip",hidden:""});path;plot;picture={label:"",values:[]};picked=0;draw(){let t={width:this.frame.clientWidth,height:this.frame.clientHeight};if(t.width===
0)return;this.picture=this.kind.picture();let{places:l}=this.path;this.frame.ariaLabel=`${this.kind.title} against \u03BB, at ${l.length} points`,this.plot??=this.create(t),this.plot.batch(n=>{n.setSize(
t),n.setData([[...l],...this.picture.values])})}mark(t){this.picked=t,this.marker.style.left=`${this.position(this.path.places[t]??0,"x")}px`}position(t,l){return this.plot?.valToPos(t,l)??0}create(t){
let{kind:l,path:n}=this,i={...t,padding:[l.large?22:8,a=>l.margin?.(a.width)??20,0,0],legend:{show:!1},cursor:{y:!1,drag:{x:!1,y:!1},points:{show:!1}},scales:{x:{time:!1,range:()=>n.span()},y:{range:()=>this.
picture.range??[0,1]}},series:[{},...l.series],axes:[Or({label:"\u03BB (log scale)",size:24,splits:a=>this.lambdaTicks(a),values:(a,c)=>this.lambdaLabels(c)}),Or({label:()=>this.picture.label,size:(a,c)=>Math.
max(40,...(c??[]).map(h=>10+8.5*h.length)),space:l.large?44:26,grid:{stroke:()=>Te("grid"),width:1},splits:(a,c,h,d,g)=>this.valueTicks(h,d,g),values:(a,c)=>this.picture.logarithmic?gs(c):c.map(h=>xe(
h,6)),...l.axis})],hooks:{drawAxes:[a=>gl.with(a,c=>this.drawBeneath(c))],draw:[a=>gl.with(a,c=>l.above?.(c)),()=>this.mark(this.picked)],setCursor:[a=>this.hover(a)]}},r=new ve(i,[[],...l.series.map(
()=>[])],this.frame);return r.over.append(this.overlay),r.over.addEventListener("pointerup",({offsetX:a,button:c})=>{c===0&&this.stage.onPick(r.posToIdx(a))}),r}lambdaTicks(t){let{places:l,points:n}=this.
path,[i,r]=this.path.span(),c=(this.kind.large?56:46)*ve.pxRatio*(r-i)/t.bbox.width,h=n.at(-1)?.lambda===0?l.slice(-1):[];if(l.length===h.length)return h;let d=Math.min(r,...h.flatMap(m=>[m-c,l.at(-2)??
0])),g=ms(-d,-i,c).map(m=>-m);return[...g.length>0?g.reverse():l.slice(0,1),...h]}lambdaLabels(t){let l=gs(t.map(n=>-n));return this.path.points.at(-1)?.lambda===0?l.with(-1,"0"):l}valueTicks(t,l,n){if(!this.
picture.range)return[];if(this.picture.logarithmic)return ms(t,l,(l-t)/14);let i=Math.ceil(t/n);return Array.from({length:Math.floor(l/n)-i+1},(r,a)=>(i+a)*n)}drawBeneath(t){let l=this.path.places.map(
n=>t.x(n));this.shadeUnconverged(t,l),this.kind.beneath?.(t),this.drawChoices(t,l)}shadeUnconverged(t,l){let{points:n}=this.path,i=(a,c)=>{let h=l[a]??0;return(h+(l[a+c]??h+8*c))/2},r=0;for(let{index:a,
converged:c}of n){if(c||(n[a-1]?.converged!==!1&&(r=i(a,-1)),n[a+1]?.converged===!1))continue;let h=i(a,1)-r;t.context.fillStyle=Te("unconverged"),t.context.fillRect(r,0,h,t.height),this.kind.large&&h>
100&&t.text("unconverged",[r+6,10],"left",Te("alarm"))}}drawChoices(t,l){let n=this.path.crossValidation;if(!n)return;let[i=0,r=0]=[n.lambdaOneSe,n.lambdaMin].map(d=>l[this.path.nearest(d)]),a=Te("ink");
if(t.vertical(i,0,t.height,Te("axis"),[2,3]),t.vertical(r,0,t.height,Te("axis"),[6,3]),!this.kind.large)return;let c=Math.max(0,40-(r-i))/2,h=Math.max(0,r+c-t.width);t.text("\u03BB 1se",[i-c-h,-10],"c\
enter",a),t.text("\u03BB min",[r+c-h,-10],"center",a)}hover(t){let{idx:l,left:n=-1,top:i=-1}=t.cursor,r=n<0?void 0:this.path.points[l??-1];if(!r&&!this.tooltip.hidden&&this.kind.onLeave?.(),this.tooltip.
hidden=!r,!r)return;let a=this.kind.describe(r.index,t.posToVal(n,"x"),t.posToVal(i,"y")),c=`\u03BB = ${xe(r.lambda)}${r.converged?"":", unconverged"}`;Pe(this.tooltip,S("strong",{},a),c);let h=this.tooltip.
offsetWidth,d=n+12+h<t.over.clientWidth?n+12:n-12-h;this.tooltip.style.translate=`${Math.max(d,-60)}px ${Math.max(0,i-48)}px`}};var Ru={MEASURE_MISCLASSIFICATION:"misclassification",MEASURE_MSE:"mean squared error",MEASURE_MAE:"mean absolute error"},Fu=6,vs=[{name:"series-2",dash:[]},{name:"series-3",dash:[7,3]},{name:"series-\
4",dash:[2,2]},{name:"series-5",dash:[8,2,2,2]}];function bs(e){return Number.isFinite(e)?Number(e):null}function ws(e,t){let l=bs(e.mean[t]),n=bs(e.standardError[t])??0;return l===null?[]:[l-n,l+n]}function Vr(e){
let t=e.mean.flatMap((n,i)=>ws(e,i)),l=Math.min(...t);return l>0&&Math.max(...t)>Fu*l}function Du({crossValidation:e,places:t}){let l=e!==void 0&&Vr(e),n=M=>l?Math.log10(M):M,i=M=>t.map((_,C)=>bs(n(Number(
M?.mean[C])))),r=[...vs.map((M,_)=>i(e?.relaxedCurves[_])),i(e)];if(!e)return{label:"Held-out error",values:r};let c=`Held-out ${Ru[e.measure]??"deviance"} \xB1 SE${l?" (log scale)":""}`,h=t.flatMap((M,_)=>ws(
e,_).map(n));if(h.length===0)return{label:c,values:r};let d=Math.min(...h,...r.flat().filter(M=>M!==null)),g=Math.max(...h),m=.05*(g-d||Math.abs(g)||1),v=l||d<0?d-m:Math.max(0,d-m);return{label:c,values:r,
range:[v,g+m],logarithmic:l}}function $u(e,t,l){let n=Vr(t),i=Math.min(3,e.width/l.length/3),r=Te("crowd");l.forEach((a,c)=>{let h=e.x(a),d=ws(t,c).map(g=>e.y(n?Math.log10(g):g));for(let g of d)e.horizontal(
g,h-i,h+i,r);e.vertical(h,d[0]??0,d[1]??0,r)})}function Nu(e,{relaxedCurves:t}){if(t.length===0)return;let l=e.width-88;[...t,{gamma:1}].forEach(({gamma:n},i)=>{let r=14+16*i,a=[l,l+26].map(d=>[d,r]),
{name:c,dash:h}=vs[i]??{name:"series-1",dash:[3,4]};e.line(a,Te(c),n<1?1.5:3,h),e.text(`\u03B3 = ${n}`,[l+32,r],"left",Te("ink"))})}function Ou(e,{job:t}){if(t.model)return;let l=Ft(t)?"The folds were\
 not finished.":`Drawn after the folds: ${t.solvedFolds} of ${t.plannedFolds} done`;e.text(l,[e.width/2,e.height/2],"center",Te("muted"))}function zr(e){let{path:t}=e,l=vs.map(({name:n,dash:i})=>({...Sn(
n,1.5),dash:i.map(r=>r*devicePixelRatio)}));return new $t(e,{title:`${t.job.plannedFolds}-fold cross-validation`,large:!0,series:[...l,ti("series-1",4)],picture:()=>Du(t),beneath:n=>t.crossValidation&&
$u(n,t.crossValidation,t.places),above:n=>t.crossValidation?Nu(n,t.crossValidation):Ou(n,t),describe(n){let i=t.crossValidation;return i?[i.mean,i.standardError].map(r=>xe(Number(r[n]))).join(" \xB1 "):
"not cross-validated yet"}})}var Vu=4,zu=[1,10,100,1e3,1e4,1e5,1e6,1e7].flatMap(e=>[e,2*e,5*e]);function Ir(e){let{points:t}=e.path;return new $t(e,{title:"Support size",series:[Sn("series-1")],axis:{incrs:zu,values:(l,n)=>n.map(
Fe)},picture(){let l=t.map(n=>n.selectedFeatures);return{label:"Features",values:[l],range:[0,1.08*Math.max(1,...l)]}},describe:l=>Le(t[l]?.selectedFeatures??0,"feature")})}function Hr(e){let{points:t}=e.
path;return new $t(e,{title:"Deviance explained",series:[Sn("series-1")],axis:{values:(l,n)=>n.map(i=>`${xe(i)}%`)},picture(){let l=t.map(i=>100*i.devianceExplained),n=[Math.min(0,...l),1.08*Math.max(
1,...l)];return{label:"Of null deviance",values:[l],range:n}},describe:l=>Fl(t[l]?.devianceExplained??0)})}function Wr(e){let{points:t,job:l}=e.path,n=Math.log10(l.tolerance),i=2*Math.floor((n-Vu)/2),
r=({gap:c})=>typeof c=="number"?Math.max(i,Math.log10(Math.max(0,c))):0,a=c=>`${c===i?"\u2264":""}1e${c}`.replace("-","\u2212");return new $t(e,{title:"Duality gap",series:[ti("series-1",3.5)],axis:{incrs:[
2,4,8,20,60],values:(c,h)=>h.map(a)},picture:()=>({label:"Share of null loss",values:[t.map(c=>c.converged?r(c):null)],range:[i,Math.max(n+2,...t.map(c=>r(c)+1))]}),above(c){let h=c.y(n);c.horizontal(
h,0,c.width,Te("ink"),[4,3]),c.text("tolerance",[c.width-4,h-9],"right",Te("muted"));let d=Te("alarm");for(let g of t.filter(({converged:m})=>!m)){let[m,v]=[c.x(e.path.places[g.index]??0),c.y(r(g))];for(let M of[
1,-1]){let _=[-3.5,3.5].map(C=>[m+C,v+M*C]);c.line(_,d,1.75)}}},describe(c){return`${t[c]?.lambda===0?"gradient norm":"gap"} ${xe(Number(t[c]?.gap),2)}`}})}var Ur=8,bl=15,ni=22;function Iu(e,t){let l=[];for(let n of e){let i={top:n,count:1};for(let r=l.at(-1);i.top=Math.max(0,Math.min(i.top,t-(i.count-1)*bl)),!(!r||r.top+r.count*bl<=i.top);r=l.at(-1)){let a=r.
top*r.count+(i.top-r.count*bl)*i.count;i.count+=r.count,i.top=a/i.count,l.pop()}l.push(i)}return l.flatMap(({top:n,count:i})=>Array.from({length:i},(r,a)=>n+a*bl))}var li=class{chart;path;outline=Zt("\
polyline");leaders=new Array(Ur).fill(void 0);highlighted;constructor(t){this.path=t.path,this.chart=new $t(t,{title:"Coefficient path",large:!0,series:this.leaders.map((l,n)=>Sn(`series-${n+1}`)),picture:()=>this.
picture(),margin:l=>this.margin(l),beneath:l=>this.drawCrowd(l),above:l=>{this.drawLabels(l),this.trace(this.highlighted)},describe:(l,n,i)=>{let r=this.closest(n,i);return this.trace(r),r?`${$l(r.name,
60)}: ${xe(r.at(l))}`:"no feature"},onLeave:()=>this.trace(void 0)}),this.chart.overlay.prepend(Zt("svg",{class:"highlight"},this.outline))}highlight(t){this.trace(this.path.traces.get(t??-1))}picture(){
let{traces:t,places:l,scaled:n}=this.path,i=[...t.values()].sort((a,c)=>c.peak-a.peak).slice(0,Ur),r=i.filter(a=>!this.leaders.includes(a));return this.leaders=this.leaders.map(a=>a&&i.includes(a)?a:r.
shift()),{label:n?"Norm of standardised coefficients":"Norm of coefficients",values:this.leaders.map(a=>l.map((c,h)=>a&&h>=a.first-1?a.at(h):null)),range:[0,1.04*(i[0]?.peak||1)]}}margin(t){let l=Math.
max(...this.leaders.map(n=>n?.name.length??0));return Math.round(Math.min(ni+10+7*l,.27*t))}drawCrowd(t){let{traces:l,places:n}=this.path,{context:i}=t,r=n.map(d=>t.x(d)),a=t.y(0),c=this.leaders.reduce(
(d,g)=>Math.max(d,g?.peak??0),0),h=(t.y(c)-a)/c;i.strokeStyle=Te("crowd"),i.globalAlpha=Math.min(.6,Math.max(.08,4/Math.sqrt(l.size))),i.lineWidth=l.size>300?1/ve.pxRatio:1;for(let d of l.values())if(!this.
leaders.includes(d)){i.beginPath(),r.length===1&&i.arc(r[0]??0,a+h*d.at(0),1.5,0,2*Math.PI);for(let g=Math.max(0,d.first-1);g<r.length;g++)i.lineTo(r[g]??0,a+h*d.at(g));i.stroke()}i.globalAlpha=1}drawLabels(t){
let l=this.path.places.length-1,n=t.x(this.path.places[l]??0),i=this.leaders.flatMap((c,h)=>c?[{trace:c,slot:h,y:t.y(c.at(l))}]:[]).sort((c,h)=>c.y-h.y),r=Iu(i.map(c=>c.y),t.height-bl/2),a=t.width+this.
margin(this.chart.element.clientWidth);i.forEach(({trace:c,slot:h,y:d},g)=>{let m=r[g]??d,v=[[n+3,d],[n+ni-9,m],[n+ni-3,m]];t.line(v,Te(`series-${h+1}`));let M=n+ni;t.text(c.name,[M,m],"left",Te("ink"),
a-M)})}closest(t,l){let{places:n,traces:i}=this.path,r=n.findLastIndex(v=>v<=t),a=Math.max(0,r),[c=0,h]=[n[a],n[r+1]],d=h===void 0||r<0?0:(t-c)/(h-c),g,m=1/0;for(let v of i.values()){let M=(1-d)*v.at(
a)+d*v.at(a+1);M===0||Math.abs(M-l)>=m||(m=Math.abs(M-l),g=v)}return g}trace(t){this.highlighted=t;let{chart:l}=this,n=this.path.places.flatMap((i,r)=>t&&r>=t.first-1?[l.position(i,"x"),l.position(t.at(
r),"y")]:[]);this.outline.setAttribute("points",n.join(" "))}};var Hu=/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;function Br(e){let t=e.replace(/^[' \n]+/,""),n=(/^[=+\-@\t\r]/.test(t)&&!Hu.test(t)&&!/^[+-]$/.test(t)?"'":"")+e.replaceAll('"','""');return/[,;\t"\r\n]|^ | $/.
test(e)?`"${n}"`:n}function Gr({responseNames:e,intercept:t,selected:l}){let n=[["feature",...e.map(Br)],["(intercept)",...t],...l.toSorted((i,r)=>i.feature-r.feature).map(({name:i,coefficients:r})=>[
Br(i),...r])];return new Blob(n.map(i=>`${i.join(",")}
`),{type:"text/csv"})}function ii(e,t,l){let n=URL.createObjectURL(e),i=t.replace(/[^\p{L}\p{N}_-]+/gu,"_").slice(0,60);S("a",{href:n,download:i+l}).click(),setTimeout(()=>URL.revokeObjectURL(n),6e4)}var Yr=2,Wu={STOP_REASON_DEVIANCE_EXPLAINED:"stopped at 99.9% of the deviance explained",STOP_REASON_DEVIANCE_FLAT:"stopped once the deviance was flat",STOP_REASON_MAX_FEATURES:"stopped at the most fe\
atures allowed"};function Uu({job:e,points:t}){let l=Math.max(e.solvedPoints,t.length),n=[Wn(e.family),Vl({...e,solvedPoints:l})],{model:i}=e;if(!i)return n;let r=e.family==="FAMILY_MULTINOMIAL"?Le(i.
responses,"class","classes"):Le(i.responses,"response"),a=[Le(i.rows,"row"),Le(i.features,"feature"),r];n.splice(1,0,a.join(" \xD7 ")),n.push(`path solved in ${Dl(i.solveSeconds)}`);let c=Wu[i.stopReason];
return c?[...n,c]:n}function Bu({job:e,points:t}){if(e.model)return e.model.warnings;let l=t.filter(i=>!i.converged).length;return l===0?[]:[`${`${Fe(l)} of ${Le(t.length,"point")}`} did not converge \
to the tolerance of ${xe(e.tolerance)}`]}function Gu(e){let t=(r,a)=>S("p",{},S("strong",{},r)," ",dn(a)),{error:l}=e.job,n=l?[S("div",{class:"notice error"},t("Failed:",l.message))]:[],i=Bu(e).map(r=>t(
"Warning:",r));if(i.length>Yr+1){let r=i.splice(Yr);i.push(S("details",{},S("summary",{},`${r.length} more warnings`),...r))}return i.length>0&&n.push(S("div",{class:"notice warning"},...i)),n}var si=class{constructor(t,l){
this.path=t;this.access=l;let{id:n,name:i}=t.job;this.cancel=this.action("Cancel fit","Not cancelled",async()=>{confirm("Cancel this fit? It cannot be resumed.")&&await jt(In(n,"cancel"),{method:"POST"})}),
this.download=this.action("Download model","Not downloaded",async()=>{ii(await(await jt(`v1/models/${n}:read`)).blob(),i||n,".json")});let r=S("span",{class:"actions"},this.cancel,this.download),a=S("\
div",{class:"title"},S("h1",{},i||n),this.state,r);this.element=S("div",{},a,this.facts,this.problem,this.notices)}path;access;element;state=S("span",{role:"status"});facts=S("ul",{class:"facts"});notices=S(
"div");problem=S("p",{class:"problem",role:"alert"});cancel;download;draw(){let{job:t}=this.path;Pe(this.state,Ol(t)),Pe(this.facts,...Uu(this.path).map(l=>S("li",{},l))),Pe(this.notices,...Gu(this.path)),
this.cancel.hidden=Ft(t)||!this.access.mayWrite,this.download.hidden=!t.model}action(t,l,n){let i=yt(t,async()=>{i.ariaBusy||(i.ariaBusy="true",this.problem.textContent="",await n().catch(r=>{this.problem.
textContent=dn(`${l}: ${r.message}`)}),i.ariaBusy=null)});return i}};var Ss=class{constructor(t,l){this.name=t;this.first=l}name;first;peak=0;values=[];at(t){return t<this.first?0:this.values[t-this.first]??0}set(t,l){for(;this.first+this.values.length<t;)this.values.push(
0);this.values.push(l),this.peak=Math.max(this.peak,l)}truncate(t){this.values.splice(t-this.first),this.peak=Math.max(0,...this.values)}},oi=class{constructor(t){this.job=t}job;points=[];places=[];traces=new Map;scaled=!0;crossValidation;setJob(t){
if(this.job=t,!(!Ft(t)||this.points.length<=t.solvedPoints)){this.points.length=this.places.length=t.solvedPoints;for(let[l,n]of this.traces)n.first<t.solvedPoints?n.truncate(t.solvedPoints):this.traces.
delete(l)}}add(t,l){let[n=0,i=0]=[this.places[0],this.places.at(-1)],r=i+((i-n)/10||1);this.places.push(t.lambda>0?-Math.log10(t.lambda):r),this.points.push(t),this.scaled=l.scaled,l.support.forEach((a,c)=>{
let h=this.traces.get(a);h||(h=new Ss(l.featureNames[a]??"",t.index),this.traces.set(a,h)),h.set(t.index,l.values[c]??0)})}span(){let[t=0,l=0]=[this.places[0],this.places.at(-1)];if(t===l)return[t-.5,
t+.5];let n=Ft(this.job)?this.job.solvedPoints:this.job.plannedPoints,i=l-(this.places.at(-2)??l),r=l+i*Math.max(0,n-this.points.length),a=(r-t)/80;return[t-a,r+a]}nearest(t){if(t<=0)return this.points.
length-1;let l=this.places.map(n=>Math.abs(n+Math.log10(t)));return l.indexOf(Math.min(...l))}};var Yu=[1,.75,.5,.25,0];function Jr(e,t,l){let n=Number(e.get(t)||Number.NaN);return n>=0&&n<=l?n:void 0}var ri=class{constructor(t,l,n,i){this.path=t;this.signal=n;this.onPick=i;let r=Jr(l,"lambda",Number.
MAX_VALUE);this.wanted={lambda:r,gamma:Jr(l,"gamma",1)},this.slider.addEventListener("input",()=>this.pickPoint(this.slider.valueAsNumber)),this.blend.addEventListener("change",()=>{this.pick(t.points[this.
index]?.lambda,Number(this.blend.value))}),this.blendLabel.append(this.blend);let a=[this.slider,this.oneSe,this.min,this.blendLabel];this.element=S("div",{class:"picker"},this.reading,...a),this.writeAddress()}path;signal;onPick;element;slider=S(
"input",{type:"range",min:0,"aria-label":"\u03BB"});reading=S("span",{class:"reading"});blend=S("select",{},...Yu.map(t=>S("option",{},`${t}`)));blendLabel=S("label",{title:"0 is the unpenalised refit"},
"\u03B3 ");oneSe=yt("\u03BB 1se",()=>this.pickRule("OneSe"));min=yt("\u03BB min",()=>this.pickRule("Min"));wanted;addressTimer=0;get index(){return this.path.nearest(this.wanted.lambda??this.path.crossValidation?.
lambdaOneSe??0)}get gamma(){let t=this.wanted.lambda===void 0?this.path.crossValidation?.gammaOneSe:1;return this.wanted.gamma??t??1}pickPoint(t){this.pick(this.path.points[t]?.lambda,this.gamma)}draw(){
let{points:t,crossValidation:l}=this.path,n=t[this.index];if(!n)return;let i=`\u03BB = ${xe(n.lambda)}`,r=Le(n.selectedFeatures,"feature"),a=`${r}, ${Fl(n.devianceExplained)} explained`,c=n.converged?
"":S("span",{class:"remark"},"unconverged");Pe(this.reading,S("strong",{},i)," ",a,c),this.slider.max=`${t.length-1}`,this.slider.value=`${n.index}`,this.slider.ariaValueText=`${i}, ${r}`,this.blend.value=
`${this.gamma}`,this.blendLabel.hidden=n.relaxation==="RELAXATION_UNSPECIFIED",this.oneSe.hidden=this.min.hidden=!l;let h=(d,g)=>`${n.lambda===d&&this.gamma===g}`;this.oneSe.ariaPressed=h(l?.lambdaOneSe,
l?.gammaOneSe),this.min.ariaPressed=h(l?.lambdaMin,l?.gammaMin)}pickRule(t){let l=this.path.crossValidation;this.pick(l?.[`lambda${t}`],l?.[`gamma${t}`])}pick(t,l){this.wanted={lambda:t,gamma:l===1?void 0:
l},this.onPick(),clearTimeout(this.addressTimer),this.addressTimer=setTimeout(()=>this.signal.aborted||this.writeAddress(),150)}writeAddress(){let t=Object.entries(this.wanted).filter(([,n])=>n!==void 0),
l=new URLSearchParams(t.map(([n,i])=>[n,`${i}`]));history.replaceState(null,"",Nl(this.path.job)+(t.length?`?${l}`:""))}};var Ju=40,Ku=16,ju=44,jr=18,qu=6.8;function ys(e,t){return e.scale*(e.coefficients[t]??0)}function Zu(e,t){return Array.from({length:e},(l,n)=>n).map(l=>({row:l,size:Math.hypot(...t.map(n=>ys(n,l)))})).
sort((l,n)=>n.size-l.size).slice(0,Ju).map(({row:l})=>l).sort((l,n)=>l-n)}function Qu(e){let t=({coefficients:l})=>l.indexOf(Math.max(...l));return e.toSorted((l,n)=>t(l)-t(n))}function Kr(e){let t=Math.
max(...e.map(l=>l.length));return qu*Math.min(jr,t)}function Xu(e){let t=[xe(-e,2),S("span",{class:"ramp"}),xe(e,2)];return S("span",{class:"key"},...t)}var ai=class{element=S("figure",{class:"heat-ma\
p"});responseNames=[];features=[];constructor(t){Rl(this.element,t,()=>this.draw())}show(t,l){this.responseNames=t,this.features=l,this.draw()}draw(){let{responseNames:t,features:l,element:n}=this,i=Math.
max(36,Kr(t)+12),r=n.clientWidth-i,a=Qu(l.slice(0,Math.max(0,r/Ku)));if(a.length===0){n.replaceChildren();return}let c=Zu(t.length,a),h=Math.min(ju,r/a.length),d=c.length>12?16:c.length>6?20:26,g=h<22?
90:60,m=c.length*d,v=Math.max(...a.flatMap(D=>c.map(T=>Math.abs(ys(D,T))))),M=Zt("svg",{role:"img","aria-label":"Heat map of the coefficients in the table below",width:i+h*a.length,height:m+16+Kr(a.map(
({name:D})=>D))}),_=(D,T)=>Zt("text",{transform:T},$l(D,jr));c.forEach((D,T)=>{M.append(_(t[D]??"",`translate(${i-7} ${(T+.5)*d})`))}),a.forEach((D,T)=>{let V=i+T*h;M.append(_(D.name,`translate(${V+h/
2} ${m+6}) rotate(-${g})`)),c.forEach((L,x)=>{let w=ys(D,L),E=Zt("title",{},`${D.name}, ${t[L]}: ${xe(w)}`),N=Zt("rect",{x:V,y:x*d,width:h-1,height:d-1},E),H=`${(100*Math.abs(w)/(v||1)).toFixed(1)}%`,
Y=w<0?"negative":"positive";N.style.fill=`color-mix(in oklab, var(--${Y}) ${H}, var(--neutral))`,M.append(N)})});let C=["Standardised coefficients"];a.length<l.length&&C.push(`of the ${Fe(a.length)} s\
trongest features`),c.length<t.length&&C.push(`for the ${Le(c.length,"response")} with the largest`);let z=S("figcaption",{},S("span",{},C.join(" ")),Xu(v));n.replaceChildren(z,M)}};var xs=15,Ts=100;function qr(e){return e.slice(0,Ts).map(t=>S("td",{class:"number"},Oi(t)))}var ci=class{element;table=S("table",{class:"features"});note=S("p",{class:"note"});pager=new Hn("Pages of f\
eatures",t=>{this.page+=t,this.draw()});page=0;solution;matches=[];constructor(t){let n={class:"scroll",role:"region","aria-label":"Coefficients of the selected features",tabindex:0},i=S("div",{class:"\
title"},this.note,this.pager.element);this.element=S("div",{},S("div",n,this.table),i),this.table.addEventListener("mouseover",({target:r})=>{let a=r.closest("tr")?.dataset.feature;t(a===void 0?void 0:
Number(a))}),this.table.addEventListener("mouseleave",()=>t())}show(t,l,n){this.solution=t,this.matches=l,this.page=n?0:Math.min(this.page,Math.ceil(l.length/xs)-1),this.page=Math.max(0,this.page),this.
draw()}row({feature:t,name:l,strength:n,coefficients:i}){let r=S("span",{class:"bar"});return r.style.width=`${5*n/(this.solution?.selected[0]?.strength||1)}em`,S("tr",{"data-feature":t},S("th",{scope:"\
row",title:l},l),S("td",{class:"strength"},S("span",{},Oi(n)),r),...qr(i))}draw(){if(!this.solution)return;let{responseNames:t,intercept:l}=this.solution,n=this.page*xs,i=this.matches.slice(n,n+xs),r=[
S("th",{},"Feature"),S("th",{},"Strength"),...t.slice(0,Ts).map(d=>S("th",{class:"number",title:d},d))],a=[S("th",{scope:"row"},"(intercept)"),S("td")];this.table.replaceChildren(S("thead",{},S("tr",{},
...r)),S("tbody",{},...i.map(d=>this.row(d))),S("tfoot",{},S("tr",{},...a,...qr(l)))),Pe(this.note,"Coefficients are on the data\u2019s own scale. Strength is their norm times the feature\u2019s standard deviat\
ion.",t.length>Ts?" The CSV file has the remaining responses.":"");let c=n+i.length,h=`${Fe(n+1)}\u2013${Fe(c)} of ${Fe(this.matches.length)}`;this.pager.show(h,n>0,c<this.matches.length)}};function Zr(e,t){let{point:l,responseNames:n}=e,i=l.relaxation==="RELAXATION_FITTED"?t:1,r=(d,g)=>d.map((m,v)=>i*m+(1-i)*(g[v]??0)),a=r(l.coefficients,l.relaxedCoefficients),c=l.support.map((d,g)=>{let m=a.
slice(g*n.length,(g+1)*n.length),v=e.featureScales[g]??1,M=v*Math.hypot(...m);return{feature:d,name:e.featureNames[g]??"",coefficients:m,scale:v,strength:M}});c.sort((d,g)=>g.strength-d.strength);let h=r(
l.intercept,l.relaxedIntercept);return{point:l,gamma:i,responseNames:n,intercept:h,selected:c}}var Qr=100,ui=class{constructor(t,l,n){this.job=t;this.signal=l;this.onPoint=n;this.heatMap=new ai(l),this.table=new ci(n),this.search.addEventListener("input",()=>this.draw(!0));let i=yt("Download CS\
V",()=>{this.solution&&ii(Gr(this.solution),t.name||t.id,"-coefficients.csv")}),r=S("span",{class:"actions"},this.search,i),a=S("div",{class:"title"},this.title,r);this.element=S("section",{},a,this.remark,
this.heatMap.element,this.table.element)}job;signal;onPoint;element;title=S("h2",{},"Selected features");search=S("input",{type:"search",placeholder:"Search features","aria-label":"Search features"});remark=S(
"p",{class:"note",role:"status"});heatMap;table;wanted={index:-1,gamma:1};loading=!1;named;solution;show(t,l){t===this.wanted.index&&l===this.wanted.gamma||(this.wanted={index:t,gamma:l},this.named?.point.
index===t?this.draw(!1):this.loading||this.load())}async load(){for(this.loading=!0;this.named?.point.index!==this.wanted.index&&!this.signal.aborted;){let t=`${In(this.job.id,"readPoint")}?index=${this.
wanted.index}`;try{this.named=await Rt(t,this.signal),this.draw(!1),await qt(Qr)}catch(l){l instanceof Kt&&Pe(this.remark,dn(l.message)),await qt(10*Qr)}}this.loading=!1}draw(t){if(!this.named)return;
let l=Zr(this.named,this.wanted.gamma),{point:n,gamma:i,selected:r}=l;this.solution=l;let a=this.search.value.trim().toLowerCase(),c=r.filter(({name:m})=>m.toLowerCase().includes(a)),h=i<1?`, \u03B3 = ${i}`:
"",d=`\u03BB = ${xe(n.lambda)}${h}`;Pe(this.title,`${Le(r.length,"selected feature")} at ${d}`);let g=[i===this.wanted.gamma?"":"This point has no unpenalised refit, so \u03B3 is 1.",a?`${Fe(c.length)}\
 of them ${c.length===1?"matches":"match"}.`:""];Pe(this.remark,g.join(" ").trim()),this.heatMap.show(l.responseNames,c),this.table.show(l,c,t),t&&this.onPoint(a?c[0]?.feature:void 0)}};var ef=80;function tf(e,t){let l=()=>new Promise(requestAnimationFrame),n=Promise.resolve(),i=!1;return()=>{i||(i=!0,n=n.then(async()=>{await l(),i=!1,e.aborted||t(),await l(),await qt(ef)}))}}async function Xr(e,t,l,n,i){
let r=new oi(await Rt(`v1/fits/${encodeURIComponent(t)}`,i)),{id:a,name:c,plannedFolds:h}=r.job;document.title=`${c||a} \xB7 grouppath`;let d=new si(r,n),g=new ri(r,l,i,L),m={path:r,signal:i,onPick:E=>g.
pickPoint(E)},v=new li(m),M=h>0?[v.chart,zr(m)]:[v.chart],_=[Ir(m),Hr(m),Wr(m)],C=[...M,..._],z=new ui(r.job,i,E=>v.highlight(E)),D=S("p",{class:"empty"}),T=S("div",{hidden:""},S("div",{class:"charts \
large"},...M.map(E=>E.element)),S("div",{class:"charts small"},..._.map(E=>E.element)),g.element,z.element);e.append(d.element,D,T);let V=()=>r.job.model?.lambdaMin!==void 0&&!r.crossValidation;function L(){
let{index:E,gamma:N}=g;g.draw();for(let H of C)H.mark(E);r.points.length>=r.job.solvedPoints&&!V()&&z.show(E,N)}let x=tf(i,()=>{d.draw(),T.hidden=r.points.length===0,D.hidden=!T.hidden;let E=Ft(r.job)&&
r.job.solvedPoints===0;if(Pe(D,E?"The fit ended before its first point.":"Waiting for the first point\u2026"),!T.hidden){for(let N of C)N.draw();L()}});matchMedia("(prefers-color-scheme: dark)").addEventListener(
"change",x,{signal:i});let w=async()=>{if(!V())return;let E=`v1/models/${a}:readCrossValidation`;r.crossValidation=await Rt(E,i),x()};await w(),await ao(In(a,"watchStrengths"),i,E=>{E.job&&r.setJob(E.
job),E.fold&&(r.job.solvedFolds=E.fold.solvedFolds),E.point&&E.strengths&&r.add(E.point,E.strengths),x()}),await w()}var nf=20,lf=700,sf=new Intl.DateTimeFormat(void 0,{dateStyle:"medium",timeStyle:"short"});function of({model:e}){if(!e?.unconvergedPoints&&!e?.warnings.length)return"";let t=e.unconvergedPoints?`${Fe(
e.unconvergedPoints)} unconverged`:Le(e.warnings.length,"warning");return S("span",{class:"remark"},t)}function rf({model:e}){return e?[e.rows,e.features,e.responses].map(Fe).join(" \xD7 "):""}function af({
startTime:e,endTime:t}){return!e||!t?"":Dl((Date.parse(t)-Date.parse(e))/1e3)}var Es=[["Name","name",e=>[S("a",{href:Nl(e)},e.name||e.id)]],["State","",e=>[Ol(e),of(e)]],["Progress","",e=>[Vl(e)]],["F\
amily","detail",e=>[Wn(e.family)]],["Rows \xD7 features \xD7 responses","detail",e=>[rf(e)]],["Submitted","detail",e=>[sf.format(Date.parse(e.createTime))]],["Took","detail number",e=>[af(e)]]];function cf(e,t){
let l=new Set(t.map(n=>n.id));for(let n of[...e.rows])l.has(n.dataset.fit??"")||n.remove();t.forEach((n,i)=>{let r=e.rows[i];if(r?.dataset.fit!==n.id){let a=Es.map(([,c])=>S("td",{class:c}));r=e.insertBefore(
S("tr",{"data-fit":n.id},...a),r??null)}for(let[a,c]of[...r.cells].entries())Pe(c,...Es[a]?.[2](n)??[])})}function uf(e){let t=(l,n)=>S("div",{},S("dt",{},l),S("dd",{},n));return[t("Workers of this re\
plica",`${e.busyWorkers} of ${e.workers} busy`),t("Queue of all tenants",`${Fe(e.queuedFits)} waiting`),t("Replica",e.ready?"ready":"not ready")]}function ff(e,t){let l=["grouppath fit data.csv --targ\
et COLUMN --cv 5 --name first"];return e.grpcPort===0?l.push("--store STORE"):(l.push(`--server ${location.hostname}:${e.grpcPort}`),location.protocol==="https:"&&l.push("--tls"),t.tokenRequired&&l.unshift(
"GROUPPATH_TOKEN=TOKEN")),[S("h2",{},"No fits yet"),S("p",{},"Start one, and it appears here:"),S("pre",{},l.join(" "))]}async function ea(e,t,l){let n=[],i="",r=()=>{},a=new Hn("Pages of fits",_=>{_<
0?n.pop():i&&n.push(i),i="",r()}),c=S("dl",{class:"gauges"}),h=S("tbody"),d=Es.map(([_,C])=>S("th",{class:C},_)),g=S("thead",{},S("tr",{},...d)),m=S("table",{class:"fits",hidden:""},g,h),v=S("section",
{class:"empty",hidden:""}),M=S("div",{class:"title"},S("h1",{},"Fits"),c);for(e.append(M,m,a.element,v);;){let _=n.at(-1)??"",[C,z]=await Promise.all([Rt(`v1/fits?pageSize=${nf}&pageToken=${_}`,l),Rt(
"v1/load",l)]);_===(n.at(-1)??"")&&(C.fits.length===0&&n.pop()!==void 0||(i=C.nextPageToken,Pe(c,...uf(z)),cf(h,C.fits),a.show(`Page ${n.length+1}`,n.length>0,i!==""),m.hidden=C.fits.length===0,v.hidden=
C.fits.length>0,Pe(v,...ff(z,t)),await Promise.race([qt(lf),new Promise(D=>r=D)])))}}async function hf(e){return/^[!-~]+$/.test(e)?(await(await jt("v1/access",{headers:{Authorization:`Bearer ${e}`}})).json()).tenant!=="":!1}function ta(e,t){let l=S("input",{type:"password",required:"",
autocomplete:"current-password"}),n=S("input",{type:"checkbox"}),i=S("p",{class:"problem",role:"alert"});e&&(i.textContent="Your token is no longer valid.");let r=S("form",{class:"sign-in"},S("h1",{},
"Sign in"),S("p",{},"Use a token from ",S("code",{},"grouppath token"),"."),S("input",{autocomplete:"username",value:"grouppath",hidden:""}),S("label",{class:"field"},"Token",l),S("label",{},n," Stay \
signed in on this browser"),S("button",{type:"submit",class:"primary"},"Sign in"),i);return r.addEventListener("submit",async a=>{a.preventDefault();let c=l.value.trim();try{if(await hf(c))return no(c,
n.checked),t();i.textContent="The token is not valid."}catch{i.textContent="The server does not answer. Try again."}l.select()}),r}var na=S("span",{class:"trouble",role:"status"}),Ps=S("span",{class:"account"}),en=S("main",{tabindex:-1}),fi=new AbortController;function df(){kl(),vl()}async function pf(e){let t=await Rt("v1/access",
e);if(!t.tenant){let i=Ll()!==null;kl(),en.append(ta(i,vl)),en.querySelector("input")?.focus();return}if(t.tokenRequired){let i=t.mayWrite?"":" (read only)";Ps.append(t.tenant+i,yt("Sign out",df))}let[
,l,n]=/^#\/fits\/([^?]+)(.*)$/.exec(location.hash)??[];return l===void 0?ea(en,t,e):Xr(en,decodeURIComponent(l),new URLSearchParams(n),t,e)}async function vl(){fi.abort(),fi=new AbortController;let{signal:e}=fi;
document.title="grouppath",Ps.replaceChildren(),en.replaceChildren(),en.focus({preventScroll:!0});try{await pf(e)}catch(t){if(e.aborted)return;fi.abort(),zt.onTrouble("");let l=t instanceof Error?t.message:
`${t}`;en.replaceChildren(S("p",{class:"notice error",role:"alert"},dn(l)),S("a",{href:"#/"},"See all fits"))}}zt.onTrouble=e=>Pe(na,e&&`Reconnecting: ${e}`);zt.onUnauthenticated=vl;var mf=S("img",{src:"\
icon.svg",alt:""}),gf=S("a",{class:"home",href:"#/"},mf,"grouppath");document.body.append(S("header",{class:"top"},gf,na,Ps),en);addEventListener("hashchange",vl);vl();})();
